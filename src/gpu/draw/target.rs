//! The host's render pass, as far as a pipeline must know it.

use wgpu::{CompareFunction, TextureFormat};

use crate::gpu::compute::frame::Surface;

/// The attachments of the pass that curves are drawn in. A [`TextureFormat`] converts to one with
/// one sample and no depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Target {
    /// The colour format; it must be blendable. Curves are blended with premultiplied alpha.
    pub format: TextureFormat,
    /// Whether the shader's output is linear light, so that colours are decoded from sRGB. By
    /// default that holds for sRGB and floating-point formats.
    pub linear: bool,
    /// Samples a pixel. With depth, thin strands need 4 or more to hide each other rightly.
    pub samples: u32,
    /// The depth format and test, if the pass has depth. `Greater` and `GreaterEqual` mean
    /// reversed depth.
    pub depth: Option<(TextureFormat, CompareFunction)>,
    /// Whether curves write depth, and so hide what is drawn later. The default is `true`.
    /// Without it they are painted in scene order. Translucent ones write none in a 3D scene.
    pub depth_write: bool,
}

impl Target {
    /// A target with one sample and no depth.
    pub fn new(format: TextureFormat) -> Self {
        use TextureFormat::*;
        let float = matches!(
            format,
            R16Float | Rg16Float | Rgba16Float | R32Float | Rg32Float | Rgba32Float | Rg11b10Ufloat
        );
        Self {
            format,
            linear: float || format.is_srgb(),
            samples: 1,
            depth: None,
            depth_write: true,
        }
    }

    /// The same target with [`linear`](Self::linear) set.
    #[must_use]
    pub fn with_linear(self, linear: bool) -> Self {
        Self { linear, ..self }
    }

    /// The same target with `samples` a pixel.
    #[must_use]
    pub fn with_samples(self, samples: u32) -> Self {
        Self { samples, ..self }
    }

    /// The same target with a depth attachment.
    #[must_use]
    pub fn with_depth(self, format: TextureFormat, compare: CompareFunction) -> Self {
        Self { depth: Some((format, compare)), ..self }
    }

    /// The same target with [`depth_write`](Self::depth_write) set.
    #[must_use]
    pub fn with_depth_write(self, depth_write: bool) -> Self {
        Self { depth_write, ..self }
    }

    pub(crate) fn surface(&self) -> Surface {
        Surface {
            has_depth: self.depth.is_some(),
            reversed_depth: matches!(
                self.depth,
                Some((_, CompareFunction::Greater | CompareFunction::GreaterEqual))
            ),
            samples: self.samples,
        }
    }
}

impl From<TextureFormat> for Target {
    fn from(format: TextureFormat) -> Self {
        Self::new(format)
    }
}
