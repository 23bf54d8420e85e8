//! The XMP properties that speak of the file and its pixels, and so must change with them.

use super::orientation::Orientation;
use super::xml::{Document, Form, Node, Patch, Space, rewrite};
use super::xmp::Xmp;
use crate::buffer;
use crate::jpeg::Error;

pub(crate) const TIFF: Space = Space("http://ns.adobe.com/tiff/1.0", "tiff");
pub(crate) const EXIF: Space = Space("http://ns.adobe.com/exif/1.0", "exif");
pub(crate) const GAIN_MAP: Space = Space("http://ns.adobe.com/hdr-gain-map/", "hdrgm");
pub(crate) const APPLE_GAIN_MAP: Space = Space("http://ns.apple.com/HDRGainMap/", "HDRGainMap");
pub(crate) const CONTAINER: Space = Space("http://ns.google.com/photos/1.0/container", "Container");
pub(crate) const CAMERA: Space = Space("http://ns.google.com/photos/1.0/camera", "GCamera");
pub(crate) const PANORAMA: Space = Space("http://ns.google.com/photos/1.0/panorama", "GPano");
pub(crate) const DYNAMIC_DEPTH: Space = Space("http://ns.google.com/photos/dd/", "Device");

/// Whether a property says that a video follows the picture.
pub(crate) fn announces_video(property: Node) -> bool {
    let name = property.name();
    property.is_in(CAMERA) && (name.starts_with(b"MotionPhoto") || name.starts_with(b"MicroVideo"))
}

/// Whether it says that anything follows.
pub(crate) fn announces_attachment(property: Node) -> bool {
    announces_video(property)
        || [GAIN_MAP, CONTAINER, DYNAMIC_DEPTH].into_iter().any(|it| property.is_in(it))
}

pub(crate) fn restate_orientation(
    document: &Document,
    patch: &mut Patch,
    orientation: Orientation,
) -> Result<(), Error> {
    let mut stated = document.properties().filter(|it| it.is(TIFF, "Orientation"));
    stated.try_for_each(|it| patch.set(it, orientation.to_exif()))
}

impl Xmp {
    /// One document for a file of another format. It has the properties of both parts, but for
    /// those that say that an extended part, a gain map or a video comes with it.
    ///
    /// ```
    /// use tintype::jpeg::metadata::Xmp;
    ///
    /// let mut xmp = Xmp::new(b"<r:RDF><r:Description hdrgm:Version='1.0'/></r:RDF>".to_vec());
    /// xmp.extended = Some(b"<r:RDF><r:Description a:b='c'/></r:RDF>".to_vec());
    /// assert_eq!(xmp.standalone()?, b"<r:RDF><r:Description /><r:Description a:b='c'/></r:RDF>");
    /// # Ok::<(), tintype::jpeg::Error>(())
    /// ```
    pub fn standalone(&self) -> Result<Vec<u8>, Error> {
        let merged = match &self.extended {
            Some(extended) => rewrite(&self.packet, |own, patch| merge(own, extended, patch))?,
            None => None,
        };
        let whole = merged.as_deref().unwrap_or(&self.packet);
        let alone = rewrite(whole, |document, patch| {
            let is_untrue = |it: &Node| it.name() == b"HasExtendedXMP" || announces_attachment(*it);
            document.properties().filter(is_untrue).try_for_each(|it| patch.remove(it))
        })?;
        Ok(alone.map_or_else(|| buffer::copy(whole), Ok)?)
    }

    /// Changes `tiff:Orientation`, if the packet can be read and has that.
    pub fn restate_orientation(&mut self, orientation: Orientation) -> Result<(), Error> {
        match rewrite(&self.packet, |it, patch| restate_orientation(it, patch, orientation)) {
            Ok(Some(packet)) => self.packet = packet,
            Ok(None) | Err(Error::DamagedXmp) => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }
}

/// The rdf:RDF element, and the prefixes that are declared there.
fn root<'a>(document: &'a Document) -> Result<(Node<'a>, Vec<Node<'a>>), Error> {
    let is_root = |it: &Node| it.form() == Form::Element && it.name() == b"RDF";
    let root = document.nodes().find(is_root).ok_or(Error::DamagedXmp)?;
    let mut declared: Vec<Node> = Vec::new();
    for element in std::iter::successors(Some(root), |it| it.parent()) {
        for node in element.inside().take_while(|it| it.form() != Form::Element) {
            if node.form() == Form::Declaration
                && declared.iter().all(|it| it.name() != node.name())
            {
                buffer::push(&mut declared, node)?;
            }
        }
    }
    Ok((root, declared))
}

/// Adds the descriptions of `extended` to `own`, with the prefixes that they need.
fn merge(own: &Document, extended: &[u8], patch: &mut Patch) -> Result<(), Error> {
    let extended = Document::parse(extended)?.ok_or(Error::DamagedXmp)?;
    let ((target, known), (source, needed)) = (root(own)?, root(&extended)?);
    let mut attributes = Vec::new();
    for prefix in needed {
        match known.iter().find(|it| it.name() == prefix.name()) {
            Some(same) if same.value() == prefix.value() => {}
            Some(_) => return Err(Error::DamagedXmp),
            None => {
                buffer::push(&mut attributes, b' ')?;
                buffer::extend(&mut attributes, prefix.source())?;
            }
        }
    }
    patch.add(target, attributes, buffer::copy(source.value())?)
}
