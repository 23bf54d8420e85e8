//! Where threads come from: the standard library, or a C program's own C library.

use std::sync::OnceLock;
use std::thread::{self, JoinHandle};

const STACK_BYTES: usize = 1 << 21;

/// What the C interfaces put in the standard library's place. That aborts if memory has run out,
/// lets a new thread take the host's signals, and knows nothing of `fork` and `dlclose`.
pub(crate) struct Host {
    /// Starts a thread with a stack of so many bytes that calls the function, and gives its handle.
    pub(crate) start: fn(&'static fn(), usize) -> Option<usize>,
    /// Waits for the end of a thread. It gets each handle once at most, in the process that made it.
    pub(crate) join: fn(usize),
    pub(crate) cores: fn() -> usize,
}

static HOST: OnceLock<&Host> = OnceLock::new();

#[cfg(feature = "capi")]
impl Host {
    pub(crate) fn install(&'static self) {
        HOST.get_or_init(|| self);
    }
}

pub(super) enum Thread {
    Standard(JoinHandle<()>),
    Hosted(&'static Host, usize),
}

impl Thread {
    pub(super) fn start(body: &'static fn()) -> Option<Self> {
        if let Some(host) = HOST.get() {
            return (host.start)(body, STACK_BYTES).map(|handle| Self::Hosted(host, handle));
        }
        let builder = thread::Builder::new().name("tintype".into()).stack_size(STACK_BYTES);
        builder.spawn(body).ok().map(Self::Standard)
    }

    pub(super) fn join(self) {
        match self {
            Self::Standard(handle) => _ = handle.join(),
            Self::Hosted(host, handle) => (host.join)(handle),
        }
    }
}

/// The cores that this process may run on.
pub(super) fn cores() -> usize {
    static STANDARD: OnceLock<usize> = OnceLock::new();
    match HOST.get() {
        Some(host) => (host.cores)(),
        None => *STANDARD.get_or_init(|| thread::available_parallelism().map_or(1, usize::from)),
    }
}
