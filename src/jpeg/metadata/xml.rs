//! An XMP document as a tree of places in its bytes, so that one value can change and no other.

use std::fmt::Display;
use std::ops::Range;

use xmlparser::{ElementEnd, Token, Tokenizer};

use crate::buffer;
use crate::jpeg::Error;

/// A document beyond any of these counts as unreadable. They bound the memory and the time.
const MOST_NODES: usize = 1 << 20;
const MOST_DEPTH: usize = 64;
const MOST_DECLARATIONS: usize = 256;

/// The start of a namespace's name, and the prefix that stands for it where none is declared.
#[derive(Clone, Copy)]
pub(crate) struct Space(pub(crate) &'static str, pub(crate) &'static str);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Element,
    Attribute,
    /// An `xmlns:` attribute. Its name is the prefix.
    Declaration,
    Comment,
}

struct Record {
    form: Form,
    whole: Range<usize>,
    prefix: Range<usize>,
    name: Range<usize>,
    value: Range<usize>,
    parent: Option<usize>,
    /// The record that declares the prefix.
    declaration: Option<usize>,
    /// The record after the last one inside this.
    end: usize,
}

pub(crate) struct Document<'a> {
    text: &'a [u8],
    records: Vec<Record>,
}

pub(crate) fn find(text: &[u8], wanted: &[u8]) -> Option<usize> {
    text.windows(wanted.len()).position(|window| window[0] == wanted[0] && window == wanted)
}

impl<'a> Document<'a> {
    /// None if `text` is not XML.
    pub(crate) fn parse(text: &'a [u8]) -> Result<Option<Self>, Error> {
        // Writers put Latin-1 and zeros into XMP. The markup is ASCII, and only its places count.
        let mut plain = buffer::copy(text)?;
        for byte in &mut plain {
            *byte = match *byte {
                ..b' ' => b' ',
                0x7F.. => b'_',
                other => other,
            };
        }
        if let Some(at) = find(&plain, b"<?xml ") {
            plain[at + 2] = b'_';
        }
        let mut document = Self { text, records: Vec::new() };
        let is_sound = document.read(str::from_utf8(&plain).unwrap_or_default())?;
        Ok(is_sound.then_some(document))
    }

    fn read(&mut self, plain: &str) -> Result<bool, Error> {
        let (mut open, mut depth, mut scope) = (None::<usize>, 0, Vec::new());
        for token in Tokenizer::from_fragment(plain, 0..plain.len()) {
            let Ok(token) = token else { return Ok(false) };
            let (index, parent) = (self.records.len(), open);
            let (form, prefix, name, value) = match token {
                Token::ElementStart { prefix, local, .. } => {
                    (open, depth) = (Some(index), depth + 1);
                    (Form::Element, prefix.range(), local.range(), 0..0)
                }
                Token::Attribute { prefix, local, value, .. } if prefix == "xmlns" => {
                    buffer::push(&mut scope, index)?;
                    (Form::Declaration, 0..0, local.range(), value.range())
                }
                Token::Attribute { prefix, local, value, .. } => {
                    (Form::Attribute, prefix.range(), local.range(), value.range())
                }
                Token::Comment { .. } => (Form::Comment, 0..0, 0..0, 0..0),
                Token::ElementEnd { end, span } => {
                    let Some(element) = open else { return Ok(false) };
                    if let ElementEnd::Close(_, name) = end {
                        if *name.as_str() != plain[self.records[element].name.clone()] {
                            return Ok(false);
                        }
                        self.records[element].value.end = span.start();
                    } else {
                        self.records[element].value = span.end()..span.end();
                        self.bind(element, &scope);
                    }
                    if end != ElementEnd::Open {
                        let record = &mut self.records[element];
                        (record.whole.end, record.end) = (span.end(), index);
                        (open, depth) = (record.parent, depth - 1);
                        scope.truncate(scope.partition_point(|&it| it < element));
                    }
                    continue;
                }
                _ => continue,
            };
            if index == MOST_NODES || depth > MOST_DEPTH || scope.len() > MOST_DECLARATIONS {
                return Ok(false);
            }
            let (whole, end) = (token.span().range(), index + 1);
            let record =
                Record { form, whole, prefix, name, value, parent, declaration: None, end };
            buffer::push(&mut self.records, record)?;
        }
        Ok(open.is_none() && !self.records.is_empty())
    }

    /// Looks up the prefixes of a start tag that has just ended.
    fn bind(&mut self, element: usize, scope: &[usize]) {
        for index in element..self.records.len() {
            let prefix = &self.text[self.records[index].prefix.clone()];
            let declares = |&it: &usize| self.node(it).name() == prefix;
            self.records[index].declaration = scope.iter().copied().rfind(declares);
        }
    }

    fn node(&self, index: usize) -> Node<'_> {
        Node { document: self, index }
    }

    /// In the order in which they start.
    pub(crate) fn nodes(&self) -> impl ExactSizeIterator<Item = Node<'_>> + Clone {
        (0..self.records.len()).map(|index| self.node(index))
    }

    /// What the document says of the picture itself: not the fields of structures.
    pub(crate) fn properties(&self) -> impl Iterator<Item = Node<'_>> + Clone {
        self.nodes().filter(|node| node.is_property())
    }

    pub(crate) fn property(&self, space: Space, name: &str) -> Option<Node<'_>> {
        self.properties().find(|it| it.is(space, name))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    document: &'a Document<'a>,
    pub(crate) index: usize,
}

impl<'a> Node<'a> {
    fn record(self) -> &'a Record {
        &self.document.records[self.index]
    }

    fn text(self, place: &Range<usize>) -> &'a [u8] {
        &self.document.text[place.clone()]
    }

    pub(crate) fn form(self) -> Form {
        self.record().form
    }

    /// Without its prefix.
    pub(crate) fn name(self) -> &'a [u8] {
        self.text(&self.record().name)
    }

    /// An attribute's value, or all between an element's tags.
    pub(crate) fn value(self) -> &'a [u8] {
        self.text(&self.record().value).trim_ascii()
    }

    pub(crate) fn number(self) -> Option<usize> {
        str::from_utf8(self.value()).ok()?.parse().ok()
    }

    pub(crate) fn place(self) -> Range<usize> {
        self.record().whole.clone()
    }

    pub(crate) fn source(self) -> &'a [u8] {
        self.text(&self.record().whole)
    }

    pub(crate) fn parent(self) -> Option<Self> {
        Some(self.document.node(self.record().parent?))
    }

    pub(crate) fn declaration(self) -> Option<Self> {
        Some(self.document.node(self.record().declaration?))
    }

    /// Its attributes and elements, and theirs.
    pub(crate) fn inside(self) -> impl Iterator<Item = Self> {
        (self.index + 1..self.record().end).map(|index| self.document.node(index))
    }

    /// A field of a structure, which may be an attribute or an element.
    pub(crate) fn field(self, name: &str) -> Option<Self> {
        let is_own = |it: &Self| it.record().parent == Some(self.index) && it.holds_value();
        self.inside().filter(is_own).find(|it| it.name() == name.as_bytes())
    }

    pub(crate) fn holds_value(self) -> bool {
        matches!(self.form(), Form::Element | Form::Attribute)
    }

    pub(crate) fn is_property(self) -> bool {
        let root = self.parent().and_then(Self::parent);
        self.holds_value() && self.name() != b"about" && root.is_some_and(|it| it.name() == b"RDF")
    }

    pub(crate) fn is_in(self, Space(start, prefix): Space) -> bool {
        match self.declaration() {
            Some(declaration) => declaration.value().starts_with(start.as_bytes()),
            None => self.text(&self.record().prefix) == prefix.as_bytes(),
        }
    }

    pub(crate) fn is(self, space: Space, name: &str) -> bool {
        self.name() == name.as_bytes() && self.is_in(space)
    }
}

/// Changes to a document. One that lies inside another is ignored.
#[derive(Default)]
pub(crate) struct Patch(Vec<(Range<usize>, Vec<u8>)>);

impl Patch {
    pub(crate) fn remove(&mut self, node: Node) -> Result<(), Error> {
        Ok(buffer::push(&mut self.0, (node.place(), Vec::new()))?)
    }

    /// Leaves an empty element alone, which has no place for a value.
    pub(crate) fn set(&mut self, node: Node, value: impl Display) -> Result<(), Error> {
        let (place, value) = (node.record().value.clone(), buffer::text(value)?.into_bytes());
        if node.value() != value && place.end < node.place().end {
            buffer::push(&mut self.0, (place, value))?;
        }
        Ok(())
    }

    /// Adds `attributes` to the start tag of `element`, and `content` before its end tag.
    pub(crate) fn add(
        &mut self,
        element: Node,
        attributes: Vec<u8>,
        content: Vec<u8>,
    ) -> Result<(), Error> {
        let Record { name, value, whole, .. } = element.record();
        if value.end == whole.end {
            return Err(Error::DamagedXmp);
        }
        buffer::push(&mut self.0, (name.end..name.end, attributes))?;
        Ok(buffer::push(&mut self.0, (value.end..value.end, content))?)
    }

    /// The changed document, or None if nothing changes.
    pub(crate) fn apply(mut self, document: &Document) -> Result<Option<Vec<u8>>, Error> {
        if self.0.is_empty() {
            return Ok(None);
        }
        self.0.sort_unstable_by_key(|(place, _)| (place.start, place.end));
        let (mut out, mut copied) = (Vec::new(), 0);
        for (place, new) in self.0 {
            if place.start >= copied {
                buffer::extend(&mut out, &document.text[copied..place.start])?;
                buffer::extend(&mut out, &new)?;
                copied = place.end;
            }
        }
        buffer::extend(&mut out, &document.text[copied..])?;
        Ok(Some(out))
    }
}

/// `text` with the changes that `change` asks for, or None if it asks for none.
/// Text that is not XML is [`Error::DamagedXmp`].
pub(crate) fn rewrite(
    text: &[u8],
    change: impl FnOnce(&Document, &mut Patch) -> Result<(), Error>,
) -> Result<Option<Vec<u8>>, Error> {
    let (document, mut patch) =
        (Document::parse(text)?.ok_or(Error::DamagedXmp)?, Patch::default());
    change(&document, &mut patch)?;
    patch.apply(&document)
}
