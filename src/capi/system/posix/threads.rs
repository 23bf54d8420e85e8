//! Starting workers in a C program, and ending them before it forks, unloads the library or exits.

use std::cell::UnsafeCell;
use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::ptr::{self, null_mut};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use crate::workers::{self, Halted, Host};

pub(crate) static HOST: Host = Host { start, join, cores };

/// What passes from the handler before a `fork` to the one after it.
struct Fork {
    halted: UnsafeCell<Option<Halted>>,
    /// The thread that holds it, or 0.
    holder: AtomicUsize,
}

// SAFETY: `halted` is touched only by the thread that holds a `Halted`, of which there is one at a time.
unsafe impl Sync for Fork {}

static FORK: Fork = Fork { halted: UnsafeCell::new(None), holder: AtomicUsize::new(0) };

fn this_thread() -> usize {
    // SAFETY: it takes nothing, and cannot fail.
    unsafe { libc::pthread_self() as usize }
}

extern "C" fn before_fork() {
    if let Some(halted) = workers::halt() {
        FORK.holder.store(this_thread(), Relaxed);
        // SAFETY: this thread holds the `Halted`.
        unsafe { *FORK.halted.get() = Some(halted) };
    }
}

extern "C" fn after_fork() {
    if FORK.holder.compare_exchange(this_thread(), 0, Relaxed, Relaxed).is_ok() {
        // SAFETY: this thread put its `Halted` there, and holds it until it has been taken out.
        drop(unsafe { (*FORK.halted.get()).take() });
    }
}

extern "C" fn before_unloading() {
    workers::close();
}

/// The pool calls `start` under its lock, so no two threads are here at once.
fn has_handlers() -> bool {
    static ARE_SET: AtomicBool = AtomicBool::new(false);
    // SAFETY: the C library runs the first handler when this library is unloaded, and then forgets
    // the others.
    let set = || unsafe {
        libc::atexit(before_unloading) == 0
            && libc::pthread_atfork(Some(before_fork), Some(after_fork), Some(after_fork)) == 0
    };
    ARE_SET.store(ARE_SET.load(Relaxed) || set(), Relaxed);
    ARE_SET.load(Relaxed)
}

extern "C" fn begin(body: *mut c_void) -> *mut c_void {
    // SAFETY: `start` made the pointer from a static reference to a function pointer.
    let body = unsafe { *body.cast::<fn()>() };
    _ = std::panic::catch_unwind(body);
    null_mut()
}

fn start(body: &'static fn(), stack_bytes: usize) -> Option<usize> {
    let body = ptr::from_ref(body).cast_mut().cast();
    let (mut attributes, mut thread) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    let (mut blocked, mut before) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    // SAFETY: each of the four is filled by the first call that takes it, and read only after that.
    unsafe {
        if !has_handlers() || libc::pthread_attr_init(attributes.as_mut_ptr()) != 0 {
            return None;
        }
        libc::pthread_attr_setstacksize(attributes.as_mut_ptr(), stack_bytes);
        // The thread inherits this mask, and so takes no signal but those of its own faults.
        libc::sigfillset(blocked.as_mut_ptr());
        for fault in [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE, libc::SIGSYS] {
            libc::sigdelset(blocked.as_mut_ptr(), fault);
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, blocked.as_ptr(), before.as_mut_ptr());
        let status = libc::pthread_create(thread.as_mut_ptr(), attributes.as_ptr(), begin, body);
        libc::pthread_sigmask(libc::SIG_SETMASK, before.as_ptr(), null_mut());
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
        (status == 0).then(|| thread.assume_init() as usize)
    }
}

fn join(thread: usize) {
    // SAFETY: the pool gives back each handle from `start` once, and never in a forked child.
    unsafe { libc::pthread_join(thread as libc::pthread_t, null_mut()) };
}

fn cores() -> usize {
    // SAFETY: a set of processors is plain bits, and its true size is given.
    #[cfg(target_os = "linux")]
    unsafe {
        let mut set = std::mem::zeroed();
        if libc::sched_getaffinity(0, size_of_val(&set), &mut set) == 0 {
            return libc::CPU_COUNT(&set) as usize;
        }
    }
    // SAFETY: it takes only a number.
    unsafe { libc::sysconf(libc::_SC_NPROCESSORS_ONLN) }.max(1) as usize
}
