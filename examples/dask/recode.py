#!/usr/bin/env python3
"""Re-encodes a folder of JPEG files on a Dask cluster whose workers run on Tintype.

    recode.py IN_FOLDER OUT_FOLDER [--scheduler ADDRESS] [--quality N] [--longest PIXELS]

Without a scheduler it starts a cluster on this machine. Every worker must see both folders.
"""

import argparse
import ctypes
import sys
from functools import partial
from itertools import islice
from pathlib import Path

from dask.distributed import Client, as_completed  # type: ignore[import-not-found, unused-ignore]
from PIL import Image, _imaging

# One task for each picture would cost the scheduler more than the picture costs a worker.
BATCH = 200


def runs_on_tintype() -> bool:
    """Whether the libjpeg that Pillow calls in this process is Tintype, by its copyright message."""
    # A name is sought among the preloaded libraries first, and then among Pillow's own.
    for library in ctypes.CDLL(None), ctypes.CDLL(_imaging.__file__):
        if hasattr(library, "jpeg_std_message_table"):
            # The table has more than 100 messages, and this one's place depends on the version.
            messages = (ctypes.c_char_p * 100).in_dll(library, "jpeg_std_message_table")
            return any(message and b"Tintype" in message for message in messages)
    return False


def recode(names: list[Path], source: Path, target: Path, quality: int, longest: int | None) -> list[str]:
    """Gives a line for each file that could not be done."""
    # Checked here too, because a worker may join after the start.
    if not runs_on_tintype():
        raise RuntimeError("this worker does not run on Tintype")
    failures = []
    for name in names:
        try:
            with Image.open(source / name) as picture:
                metadata = {key: picture.info[key] for key in ("exif", "icc_profile", "xmp") if key in picture.info}
                if longest:
                    picture.thumbnail((longest, longest))
                (target / name).parent.mkdir(parents=True, exist_ok=True)
                picture.save(target / name, "JPEG", quality=quality, **metadata)
        except (OSError, ValueError, Image.DecompressionBombError) as error:
            failures.append(f"{name}: {error}")
    return failures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("source", type=lambda name: Path(name).resolve())
    parser.add_argument("target", type=lambda name: Path(name).resolve())
    parser.add_argument("--scheduler", help="such as tcp://host:8786")
    parser.add_argument("--quality", type=int, default=80)
    parser.add_argument("--longest", type=int, help="shrink pictures whose longer side has more pixels")
    options = parser.parse_args()
    if options.target.is_relative_to(options.source):
        parser.error("OUT_FOLDER must be outside IN_FOLDER")

    local = {} if options.scheduler else {"dashboard_address": None, "threads_per_worker": 1}
    with Client(options.scheduler, **local) as client:
        client.wait_for_workers(1)
        workers = client.run(runs_on_tintype)
        if others := [address for address, switched in workers.items() if not switched]:
            sys.exit(f"not on Tintype: {', '.join(others)}")
        files = (path for path in options.source.rglob("*") if path.suffix.lower() in (".jpg", ".jpeg"))
        names = (path.relative_to(options.source) for path in files)
        batches = list(iter(lambda: list(islice(names, BATCH)), []))
        task = partial(recode, source=options.source, target=options.target, quality=options.quality, longest=options.longest)
        failures = [line for done in as_completed(client.map(task, batches)) for line in done.result()]
    for line in failures:
        print(line, file=sys.stderr)
    print(f"{sum(map(len, batches)) - len(failures)} files done by {len(workers)} workers, {len(failures)} failed")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
