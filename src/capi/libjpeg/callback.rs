//! Every call from the library to its client, but for `error_exit`.
//!
//! A callback may abort or destroy the object and return. Each function here that the work goes on
//! after then gives [`Failed`]. A manager or method that is null is never called; where the work
//! cannot do without it, that is `JERR_BAD_STATE`.

use std::ffi::{c_char, c_int, c_long};
use std::ptr::NonNull;

use super::abi::*;
use super::fields::{CodecStruct, Kind, ObjectStruct};
use super::message::Message;
use super::object::{Common, Compressor, Decompressor, Failed, Object, Outcome};
use crate::jpeg::tables::{HuffmanSpec, QuantTable};

/// Calls `cinfo->manager->method`. None if either is null.
macro_rules! call {
    ($object:ident, $manager:expr, $method:ident($($argument:expr),*)) => {
        $manager.and_then(|manager| manager.$method).map(|method| {
            let cinfo = $object.as_ptr();
            // SAFETY: it is the object's own method, with the arguments that `jpeglib.h` gives it.
            // The object is borrowed, so no reference into it exists.
            $object.survive(|| unsafe { method(ObjectPointer::new(cinfo) $(, $argument)*) })
        })
    };
}
pub(super) use call;

impl<T: ObjectStruct> Object<T> {
    /// What `callback` gives, unless it has aborted or destroyed the object.
    #[inline]
    pub(super) fn survive<R>(&mut self, callback: impl FnOnce() -> R) -> Outcome<R> {
        let mut now = || self.private().map(|private| private.generation());
        let (before, result) = (now(), callback());
        if now() == before { Ok(result) } else { Err(Failed) }
    }

    /// The outcome of a method that the work needs.
    #[inline]
    pub(super) fn needed<R>(&mut self, called: Option<Outcome<R>>) -> Outcome<R> {
        called.unwrap_or_else(|| Err(self.bad_state()))
    }

    /// Emits a message at `level`.
    #[inline]
    pub(crate) fn trace(&mut self, level: c_int, code: c_int, parameters: &[c_int]) -> Outcome<()> {
        call!(self, self.set_message(code, parameters), emit_message(level)).unwrap_or(Ok(()))
    }

    /// Reports damage that the work survives.
    pub(crate) fn warn(&mut self, warning: impl Into<Message>) -> Outcome<()> {
        let warning = warning.into();
        self.trace(-1, warning.code, warning.parameters())
    }

    pub(crate) fn reset_error_mgr(&mut self) -> Outcome<()> {
        call!(self, self.common().errors(), reset_error_mgr()).unwrap_or(Ok(()))
    }

    /// Calls the progress monitor, if there is one.
    #[inline]
    pub(crate) fn call_monitor(&mut self) -> Outcome<()> {
        call!(self, self.common().monitor(), progress_monitor()).unwrap_or(Ok(()))
    }

    /// Tells the progress monitor, if there is one, that `counter` of `limit` is done in this pass.
    #[inline]
    pub(crate) fn progress(&mut self, counter: usize, limit: usize) -> Outcome<()> {
        if self.common().note_progress(counter, limit) { self.call_monitor() } else { Ok(()) }
    }

    /// The methods of the memory manager, which may be another library's.
    pub(super) fn memory(&mut self) -> Option<&jpeg_memory_mgr> {
        // SAFETY: the field is null or valid, and `self` stays borrowed while the manager is.
        unsafe { self.common().mem.as_ref() }
    }

    /// Room for `count` values from `alloc_small`, uninitialised.
    pub(crate) fn alloc_small<V>(&mut self, pool: c_int, count: usize) -> Outcome<NonNull<V>> {
        let called =
            call!(self, self.memory(), alloc_small(pool, count.saturating_mul(size_of::<V>())));
        // A memory method gives null only after `error_exit` has returned.
        NonNull::new(self.needed(called)?.cast()).ok_or(Failed)
    }

    /// `bytes` uninitialised bytes from `alloc_large`.
    pub(crate) fn alloc_large(&mut self, pool: c_int, bytes: usize) -> Outcome<NonNull<u8>> {
        let called = call!(self, self.memory(), alloc_large(pool, bytes));
        NonNull::new(self.needed(called)?.cast()).ok_or(Failed)
    }

    /// Moves `value` to room from `alloc_small`.
    #[inline]
    pub(crate) fn allocate<V: Copy>(&mut self, pool: c_int, value: V) -> Outcome<NonNull<V>> {
        // SAFETY: the room is for a `V`, and `survive` saw that its pool has not been freed.
        self.alloc_small(pool, 1).inspect(|room| unsafe { room.write(value) })
    }

    /// Allocates the virtual arrays that the client has requested, as the start of an image must.
    pub(crate) fn realize_virt_arrays(&mut self) -> Outcome<()> {
        let called = call!(self, self.memory(), realize_virt_arrays());
        self.needed(called)
    }

    /// All of `jpeg_abort`.
    pub(crate) fn abort(&mut self) {
        if call!(self, self.memory(), free_pool(JPOOL_IMAGE)).is_none() || self.memory().is_none() {
            return;
        }
        let kind = self.private().map(|private| private.kind());
        let info = self.common();
        info.global_state = match kind {
            Some(Kind::Dead) => 0,
            Some(Kind::Decompressor) => DSTATE_START,
            None if info.is_decompressor != FALSE => DSTATE_START,
            _ => CSTATE_START,
        };
    }

    /// All of `jpeg_destroy`.
    pub(crate) fn destroy(&mut self) {
        let _ = call!(self, self.memory(), self_destruct());
        let info = self.common();
        (info.mem, info.global_state) = (std::ptr::null_mut(), 0);
    }
}

impl<T: CodecStruct> Object<T> {
    /// Puts `steps` in slot `number`, after allocating a table if it has none.
    pub(crate) fn store_quant_table(&mut self, number: usize, steps: &QuantTable) -> Outcome<()> {
        let table = JQUANT_TBL::from(*steps);
        if self.with_fields(|info| info.quant_table(number).map(|old| *old = table))?.is_none() {
            let new = self.allocate(JPOOL_PERMANENT, table)?;
            self.with_fields(|info| info.quant_slots()[number] = new.as_ptr())?;
        }
        Ok(())
    }

    /// Allocates a Huffman table for a slot that has none.
    pub(crate) fn make_huffman_table(&mut self, (class, number): (usize, usize)) -> Outcome<()> {
        if self.with_fields(|info| info.huffman_table(class, number).is_none())? {
            let empty = JHUFF_TBL { bits: [0; _], huffval: [0; _], sent_table: FALSE };
            let new = self.allocate(JPOOL_PERMANENT, empty)?;
            self.with_fields(|info| info.huffman_slots()[class][number] = new.as_ptr())?;
        }
        Ok(())
    }

    /// [`Object::store_quant_table`], for a Huffman table.
    pub(crate) fn store_huffman_table(
        &mut self,
        (class, number): (usize, usize),
        spec: &HuffmanSpec,
    ) -> Outcome<()> {
        self.make_huffman_table((class, number))?;
        self.with_fields(|info| info.huffman_table(class, number).map_or((), |it| it.set(spec)))
    }
}

impl Common {
    pub(crate) fn output_message(&mut self) {
        let _ = call!(self, self.common().errors(), output_message());
    }

    pub(crate) fn format_message(&mut self, text: &mut [c_char; JMSG_LENGTH_MAX]) {
        let _ = call!(self, self.common().errors(), format_message(text.as_mut_ptr()));
    }
}

impl Decompressor {
    fn source(&mut self) -> Option<&mut jpeg_source_mgr> {
        self.fields()?.source()
    }

    pub(crate) fn init_source(&mut self) -> Outcome<()> {
        call!(self, self.source(), init_source()).unwrap_or(Ok(()))
    }

    /// False if the source suspends.
    pub(crate) fn fill_input_buffer(&mut self) -> Outcome<bool> {
        let called = call!(self, self.source(), fill_input_buffer());
        self.needed(called).map(is_true)
    }

    pub(crate) fn skip_input_data(&mut self, count: c_long) -> Outcome<()> {
        let called = call!(self, self.source(), skip_input_data(count));
        self.needed(called)
    }

    /// False if the source suspends.
    pub(crate) fn resync_to_restart(&mut self, desired: c_int) -> Outcome<bool> {
        let called = call!(self, self.source(), resync_to_restart(desired));
        self.needed(called).map(is_true)
    }

    pub(crate) fn term_source(&mut self) {
        let _ = call!(self, self.source(), term_source());
    }

    /// Runs a marker processor. False if it suspends.
    pub(crate) fn process_marker(&mut self, processor: Processor) -> Outcome<bool> {
        let called = call!(self, Some(processor), routine());
        self.needed(called).map(is_true)
    }
}

/// What a client has given to `jpeg_set_marker_processor`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Processor {
    routine: jpeg_marker_parser_method,
}

impl Processor {
    /// # Safety
    /// `routine` may be called on the object that keeps it, for as long as that does.
    pub(crate) unsafe fn new(routine: jpeg_marker_parser_method) -> Self {
        Self { routine }
    }
}

impl Compressor {
    fn destination(&mut self) -> Option<&mut jpeg_destination_mgr> {
        self.fields()?.destination()
    }

    pub(crate) fn init_destination(&mut self) -> Outcome<()> {
        call!(self, self.destination(), init_destination()).unwrap_or(Ok(()))
    }

    /// False if the destination suspends.
    pub(crate) fn empty_output_buffer(&mut self) -> Outcome<bool> {
        let called = call!(self, self.destination(), empty_output_buffer());
        self.needed(called).map(is_true)
    }

    pub(crate) fn term_destination(&mut self) {
        let _ = call!(self, self.destination(), term_destination());
    }
}

fn is_true(value: boolean) -> bool {
    value != FALSE
}
