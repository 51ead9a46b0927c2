//! Presses, moves and releases on the canvas, turned into clicks, drags and camera moves.

use deboor::CurveId;
use deboor::glam::{DVec2, DVec3};

use super::{Edit, Viewer};

/// How near the pointer must be to a point or a curve, in logical pixels.
pub const REACH: f64 = 8.0;
/// A press that moves less than this many logical pixels is a click.
const SLOP: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Button {
    /// Selects, drags points, and pans in 2D or orbits in 3D.
    Primary,
    /// Only pans.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Click {
    pub pixel: DVec2,
    pub radius: f64,
    pub is_double: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Gesture {
    action: Action,
    /// Where the pointer was when the action last took effect.
    last: DVec2,
    has_moved: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Action {
    Pan,
    ClickOrNavigate,
    /// Each move is measured from the press, so that rounding does not add up.
    Drag {
        index: usize,
        from: DVec3,
        pressed: DVec2,
    },
}

impl Viewer {
    /// The nearest control point within reach that can be dragged; of equals, the selected curve's.
    pub fn handle_at(&self, pixel: DVec2) -> Option<(CurveId, usize, DVec3)> {
        let view = self.view();
        let editable = |id| self.overlays.polygon && !self.drawing.is_isoline(id);
        let handles = self.overlaid().filter(|item| editable(item.id)).flat_map(|item| {
            item.curve.points().iter().enumerate().map(|(index, point)| (item.id, index, *point))
        });
        handles
            .filter_map(|handle| Some((view.project(handle.2)?.distance(pixel), handle)))
            .filter(|(distance, _)| *distance <= REACH * self.navigation.scale())
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, handle)| handle)
    }

    pub fn is_pressed(&self) -> bool {
        self.gesture.is_some()
    }

    pub fn press(&mut self, pixel: DVec2, button: Button) {
        let action = match (button, self.handle_at(pixel)) {
            (Button::Other, _) => Action::Pan,
            (Button::Primary, None) => Action::ClickOrNavigate,
            (Button::Primary, Some((id, index, from))) => {
                self.select_point(id, index);
                Action::Drag { index, from, pressed: pixel }
            }
        };
        self.drawing.finish_step();
        self.gesture = Some(Gesture { action, last: pixel, has_moved: false });
    }

    pub fn move_pointer(&mut self, pixel: DVec2) {
        let Some(Gesture { action, last, has_moved }) = self.gesture else { return };
        if !has_moved && pixel.distance(last) < SLOP * self.navigation.scale() {
            return;
        }
        self.gesture = Some(Gesture { action, last: pixel, has_moved: true });
        match action {
            Action::ClickOrNavigate if self.navigation.is_3d() => {
                self.navigation.orbit(pixel - last);
            }
            Action::ClickOrNavigate | Action::Pan => self.navigation.pan(last, pixel),
            Action::Drag { index, from, pressed } => {
                let position = from + self.navigation.shift(from, pressed, pixel);
                self.edit(Edit::Point { index, position });
            }
        }
    }

    pub fn release(&mut self, is_double: bool) {
        let Some(gesture) = self.gesture.take() else { return };
        self.drawing.finish_step();
        if gesture.action == Action::ClickOrNavigate && !gesture.has_moved {
            let radius = REACH * self.navigation.scale();
            self.click = Some(Click { pixel: gesture.last, radius, is_double });
        }
    }

    /// Selects a point, with the segment and the joint in the middle of what it moves.
    fn select_point(&mut self, id: CurveId, index: usize) {
        let Ok(item) = self.drawing.scene().get(id) else { return };
        let ranges = item.curve.influence(index).unwrap_or_default();
        let [start, end] = item.curve.domain();
        let parameter = match ranges[..] {
            _ if item.curve.type_name() == "interpolated" => {
                item.curve.net().spans().nth(index).map_or(end, |span| span.start)
            }
            [[from, to]] => from.midpoint(to),
            // The two ranges meet at the seam.
            [[_, to], [from, _]] => {
                start + ((from + to - start + end) / 2.0 - start) % (end - start)
            }
            _ => start,
        };
        self.select(id, parameter);
        if let Some(selection) = &mut self.selection {
            selection.point = Some(index);
        }
    }
}
