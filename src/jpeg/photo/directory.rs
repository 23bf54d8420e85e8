//! XMP's list of what follows the picture, as Ultra HDR, motion photos and depth photos have it.

use crate::jpeg::metadata::xml::{Document, Form, Node};

/// No more of a file's pictures, or of the entries in its lists, are looked at.
pub(super) const MOST_ITEMS: usize = 1024;

/// An entry of the list. The first is the picture itself.
#[derive(Clone, Copy)]
pub(super) struct Item<'a>(pub(super) Node<'a>);

pub(super) fn items<'a>(document: &'a Document) -> impl Iterator<Item = Item<'a>> + Clone {
    let is_item = |node: &Node| {
        node.form() == Form::Element && node.field("Mime").is_some_and(|it| !it.is_property())
    };
    document.nodes().filter(is_item).map(Item).take(MOST_ITEMS)
}

impl<'a> Item<'a> {
    fn says(self, field: &str, start: &[u8]) -> bool {
        self.0.field(field).is_some_and(|it| it.value().starts_with(start))
    }

    pub(super) fn is_jpeg(self) -> bool {
        self.says("Mime", b"image/jpeg")
    }

    pub(super) fn is_video(self) -> bool {
        self.says("Mime", b"video/")
    }

    pub(super) fn is_gain_map(self) -> bool {
        self.says("Semantic", b"GainMap")
    }

    /// Its Length or its Padding.
    pub(super) fn bytes(self, field: &str) -> usize {
        self.0.field(field).and_then(Node::number).unwrap_or(0)
    }

    /// The element of the list that holds it.
    pub(super) fn row(self) -> Node<'a> {
        let mut outwards = std::iter::successors(Some(self.0), |it| it.parent());
        outwards.find(|it| it.name() == b"li").unwrap_or(self.0)
    }
}
