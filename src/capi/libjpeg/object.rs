//! The `cinfo` of a call, as a type that is safe to use.
//!
//! A callback may `longjmp`, throw, exit or return. Meanwhile it may read or write the object, or
//! abort or destroy it. Four rules make that sound, and [`Object`] enforces them:
//!
//! - References into the object exist only inside a closure that borrows the `Object`. A callback
//!   needs that borrow too, so it cannot run while any reference exists.
//! - Each closure finds the private state afresh, so none can reach what a callback has freed.
//! - A closure gives back only what is `Copy`, so a callback never jumps over a destructor.
//! - Each closure runs under `catch_unwind`. An export as a whole cannot, for a C++ exception from
//!   a callback must pass through it. So keep all that could panic inside a closure.

use std::ffi::c_int;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::NonNull;

use super::abi::*;
use super::fields::{CodecStruct, Fields, ObjectStruct};
use super::message::Message;
use super::private::{Codec, Private};

/// `error_exit` has returned, or a callback has ended the image. The call stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Failed;

pub(crate) type Outcome<T> = Result<T, Failed>;

/// The struct that an export or a method was given.
pub(crate) struct Object<T>(NonNull<T>);

pub(crate) type Common = Object<jpeg_common_struct>;
pub(crate) type Compressor = Object<jpeg_compress_struct>;
pub(crate) type Decompressor = Object<jpeg_decompress_struct>;

pub(crate) trait Enter: ObjectPointer + Sized {
    /// None for a null pointer.
    #[inline(always)]
    fn open(self) -> Option<Object<Self::Struct>> {
        NonNull::new(self.address()).map(Object)
    }

    /// Runs `call` on the object. Gives zero, FALSE or NULL if there is none or the call fails.
    #[inline(always)]
    fn enter<R: Default>(self, call: impl FnOnce(&mut Object<Self::Struct>) -> Outcome<R>) -> R {
        self.open().and_then(|mut object| call(&mut object).ok()).unwrap_or_default()
    }
}

impl<P: ObjectPointer> Enter for P {}

/// What `work` gives, or [`Message::BUG`] if it panics.
#[inline(always)]
pub(super) fn contain<R: Copy>(work: impl FnOnce() -> Result<R, Message>) -> Result<R, Message> {
    // A result that passed through `catch_unwind` would be stored in parts and loaded whole.
    let mut result = None;
    drop(catch_unwind(AssertUnwindSafe(|| result = Some(work()))));
    result.unwrap_or(Err(Message::BUG))
}

impl<T: ObjectStruct> Object<T> {
    #[inline]
    pub(crate) fn as_ptr<U>(&self) -> *mut U {
        self.0.as_ptr().cast()
    }

    /// The fields that every object has. For plain reads and writes only, as no panic is caught.
    #[inline]
    pub(super) fn common(&mut self) -> &mut Fields<jpeg_common_struct> {
        // SAFETY: an `ObjectPointer` leads to a struct that starts with these fields and outlives `self`,
        // even through a `jpeg_destroy`. No callback runs while `self` is borrowed.
        unsafe { self.0.cast().as_mut() }
    }

    /// The private state, unless the object is destroyed or another library's. As for `common`.
    #[inline]
    pub(super) fn private(&mut self) -> Option<&mut Private> {
        // SAFETY: `mem` is null or valid, and `self` stays borrowed while the state is.
        unsafe { Private::behind(self.common().mem) }
    }

    /// Runs `work` on the private state, whichever kind of object it is.
    #[inline]
    pub(crate) fn with_private<R: Copy>(
        &mut self,
        work: impl FnOnce(&mut Private) -> Result<R, Message>,
    ) -> Outcome<R> {
        let result = self.private().map(|private| contain(|| work(private)));
        self.raise(result)
    }

    /// Raises the fault of some work, or `JERR_BAD_STATE` if the object was not fit for it.
    #[inline(always)]
    fn raise<R>(&mut self, result: Option<Result<R, Message>>) -> Outcome<R> {
        match result {
            Some(Ok(result)) => Ok(result),
            Some(Err(fault)) => Err(self.fail(fault)),
            None => Err(self.bad_state()),
        }
    }

    /// Makes `code` and `parameters` the current message, and gives the error manager.
    #[inline]
    pub(super) fn set_message(
        &mut self,
        code: c_int,
        parameters: &[c_int],
    ) -> Option<&mut jpeg_error_mgr> {
        let errors = self.common().errors()?;
        errors.msg_code = code;
        // SAFETY: every bit pattern of the union is eight numbers.
        let slots = unsafe { &mut errors.msg_parm.i };
        slots.iter_mut().zip(parameters).for_each(|(slot, &value)| *slot = value);
        Some(errors)
    }

    /// Raises a fatal error.
    #[cold]
    pub(crate) fn fail(&mut self, fault: impl Into<Message>) -> Failed {
        let fault = fault.into();
        let errors = self.set_message(fault.code, fault.parameters());
        if let Some(error_exit) = errors.and_then(|errors| errors.error_exit) {
            // SAFETY: it is the object's own method, and no reference into the object exists.
            unsafe { error_exit(ObjectPointer::new(self.as_ptr())) };
        }
        Failed
    }

    /// Refuses a call that the object's state does not allow.
    #[cold]
    pub(crate) fn bad_state(&mut self) -> Failed {
        let fault = self.common().bad_state();
        self.fail(fault)
    }

    /// The value, or else the error for a null argument.
    pub(crate) fn given<V>(&mut self, argument: Option<V>) -> Outcome<V> {
        argument.ok_or_else(|| self.fail(Message::BUFFER))
    }
}

impl<T: CodecStruct> Object<T> {
    /// The public fields, if this is a live object of `T`'s kind. As for `common`.
    #[inline]
    pub(super) fn fields(&mut self) -> Option<&mut Fields<T>> {
        let is_live = self.private()?.kind() == T::KIND;
        // SAFETY: the private state says that the struct is a `T`. No callback runs while `self` is
        // borrowed.
        is_live.then(|| unsafe { self.0.cast().as_mut() })
    }

    /// Runs `work` on the public fields of a live object of `T`'s kind.
    #[inline]
    pub(crate) fn with_fields<R: Copy>(
        &mut self,
        work: impl FnOnce(&mut Fields<T>) -> R,
    ) -> Outcome<R> {
        let result = self.fields().map(|info| contain(|| Ok(work(info))));
        self.raise(result)
    }

    /// Runs `work` on all parts of the object. None unless it is a live one of `C`'s kind.
    #[inline(always)]
    pub(crate) fn try_parts<C: Codec<Info = T>, R: Copy>(
        &mut self,
        work: impl FnOnce(&mut Fields<T>, &mut C, &mut Private) -> Result<R, Message>,
    ) -> Option<Result<R, Message>> {
        let info = self.0;
        let (codec, private) = self.private()?.split::<C>()?;
        // SAFETY: the private state says that this is `C`'s kind of object, so the struct is a `T`.
        // It is apart from the other two, and no callback runs while `self` is borrowed.
        let info = unsafe { info.cast().as_mut() };
        Some(contain(|| work(info, codec, private)))
    }

    /// [`Object::try_parts`], with a fault raised by `error_exit`.
    #[inline(always)]
    pub(crate) fn with_parts<C: Codec<Info = T>, R: Copy>(
        &mut self,
        work: impl FnOnce(&mut Fields<T>, &mut C, &mut Private) -> Result<R, Message>,
    ) -> Outcome<R> {
        let result = self.try_parts(work);
        self.raise(result)
    }
}
