//! What every stage of a command shares: the limits, and the progress display.

use std::io::IsTerminal;
use std::time::Duration;

use bytemuck::Zeroable;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use tintype::Limits;

use crate::failure::{Result, bail, tell};

/// Work that ends sooner shows nothing.
const PATIENCE: Duration = Duration::from_millis(250);
const TICK: Duration = Duration::from_millis(100);

pub struct Job {
    pub limits: Limits,
    bar: ProgressBar,
}

impl Job {
    pub fn new(limits: Limits) -> Self {
        let bar = ProgressBar::hidden();
        if std::io::stderr().is_terminal() {
            let bar = bar.clone();
            // Without a thread there is no display, and the work goes on.
            let _ = std::thread::Builder::new().spawn(move || {
                std::thread::sleep(PATIENCE);
                bar.set_draw_target(ProgressDrawTarget::stderr());
                while !bar.is_finished() {
                    bar.tick();
                    std::thread::sleep(TICK);
                }
            });
        }
        Self { limits, bar }
    }

    /// Starts a stage of `steps` steps, or of unknown length for 0.
    pub fn begin(&self, stage: &'static str, steps: usize) {
        let template = if steps == 0 { "{msg} {spinner}" } else { "{msg} {wide_bar} {percent}%" };
        if let Ok(style) = ProgressStyle::with_template(template) {
            self.bar.set_style(style);
        }
        self.bar.set_position(0);
        self.bar.set_length(steps as u64);
        self.bar.set_message(stage);
    }

    pub fn advance(&self, steps: usize) {
        self.bar.inc(steps as u64);
    }

    /// Takes the display away for good.
    pub fn end(&self) {
        self.bar.finish_and_clear();
    }

    pub fn warn(&self, warning: impl std::fmt::Display) {
        self.tell(format_args!("warning: {warning}"));
    }

    pub fn warn_of_loss(&self, what: impl std::fmt::Display) {
        self.warn(format_args!("the output has no place for {what}"));
    }

    /// Writes a line above the display.
    pub fn tell(&self, message: impl std::fmt::Display) {
        self.bar.suspend(|| tell(message));
    }

    /// The number of pixels, if there are any and the limit allows them.
    pub fn check_size(&self, width: u32, height: u32) -> Result<usize> {
        let (pixels, limit) = (u64::from(width) * u64::from(height), self.limits.max_pixels);
        if pixels == 0 {
            bail!("the picture is empty: {width}x{height}");
        } else if pixels > limit {
            bail!("{width}x{height} is over the limit of {limit} pixels (--max-pixels)");
        }
        match isize::try_from(pixels) {
            Ok(pixels) => Ok(pixels as usize),
            Err(_) => bail!("{width}x{height} is too large for this processor's address space"),
        }
    }

    pub fn check_memory(&self, bytes: u64) -> Result<usize> {
        let limit = self.limits.max_memory;
        if bytes > limit {
            bail!("{bytes} bytes are over the memory limit of {limit} (--max-memory)");
        }
        match isize::try_from(bytes) {
            Ok(bytes) => Ok(bytes as usize),
            Err(_) => bail!("{bytes} bytes are too many for this processor's address space"),
        }
    }

    /// `count` times `each` zeros, which cost memory only once they are written.
    pub fn allocate<T: Zeroable>(&self, count: usize, each: usize) -> Result<Vec<T>> {
        let len = (count as u64).saturating_mul(each as u64);
        let bytes = self.check_memory(len.saturating_mul(size_of::<T>() as u64))?;
        match bytemuck::try_zeroed_vec(len as usize) {
            Ok(zeros) => Ok(zeros),
            Err(()) => bail!("out of memory: the system's limit leaves no room for {bytes} bytes"),
        }
    }

    /// Gathers `items`, under the same limit.
    pub fn collect<T: Zeroable>(&self, items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
        let mut all = self.allocate(items.len(), 1)?;
        all.iter_mut().zip(items).for_each(|(slot, item)| *slot = item);
        Ok(all)
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.end();
    }
}
