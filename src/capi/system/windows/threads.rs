//! Starting workers in a C program on Windows.
//!
//! A DLL cannot wait for its threads while it is being unloaded, because the end of a thread needs
//! the loader's lock. So the first worker pins the library, which then stays until the process ends.

use std::ffi::c_void;
use std::ptr::{self, null, null_mut};

use windows_sys::Win32::Foundation::{CloseHandle, HANDLE};
use windows_sys::Win32::System::LibraryLoader::{
    GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
};
use windows_sys::Win32::System::Threading::{
    CreateThread, INFINITE, STACK_SIZE_PARAM_IS_A_RESERVATION, WaitForSingleObject,
};

use crate::workers::Host;

pub(crate) static HOST: Host = Host { start, join, cores };

extern "system" fn begin(body: *mut c_void) -> u32 {
    // SAFETY: `start` made the pointer from a static reference to a function pointer.
    let body = unsafe { *body.cast::<fn()>() };
    _ = std::panic::catch_unwind(body);
    0
}

fn pin_library() -> bool {
    let flags = GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS;
    // SAFETY: with these flags the name is any address in the module, and is not read.
    unsafe { GetModuleHandleExW(flags, (&raw const HOST).cast(), &mut null_mut()) != 0 }
}

fn start(body: &'static fn(), stack_bytes: usize) -> Option<usize> {
    if !pin_library() {
        return None;
    }
    let (body, flags) = (ptr::from_ref(body).cast(), STACK_SIZE_PARAM_IS_A_RESERVATION);
    // SAFETY: the thread's code is pinned, and its argument is static.
    let thread = unsafe { CreateThread(null(), stack_bytes, Some(begin), body, flags, null_mut()) };
    (!thread.is_null()).then_some(thread as usize)
}

fn join(thread: usize) {
    // SAFETY: the pool gives back each handle from `start` once.
    unsafe {
        WaitForSingleObject(thread as HANDLE, INFINITE);
        CloseHandle(thread as HANDLE);
    }
}

/// The standard library allocates nothing for this on Windows.
fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
