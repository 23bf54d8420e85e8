//! Where entropy-coded data comes from.

use super::window::Window;
use crate::dsp::Tier;
use crate::jpeg::decode::stream::Stream;

/// Everything that reading entropy-coded data draws on.
pub(in crate::jpeg::decode) struct Source<'a, 'b> {
    pub(in crate::jpeg::decode) tier: Tier,
    pub(in crate::jpeg::decode) stream: &'a mut Stream,
    pub(in crate::jpeg::decode) window: &'a mut Window,
    pub(in crate::jpeg::decode) input: &'a mut &'b [u8],
}
