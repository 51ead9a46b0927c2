//! Drives the real window under Xvfb, and looks only at the screen, the title and the files.

#![cfg(target_os = "linux")]

mod desktop;

use std::fs;
use std::process::Command;

use deboor::glam::DVec2;
use desktop::Desktop;

/// A curve, and dots that show where two known places are on the screen.
const SCENE: &str = r##"{"version": 1, "curves": [
{"type": "bspline", "degree": 2, "points": [[0, 0], [5, 4], [10, 0]], "width": 3},
{"type": "bspline", "degree": 1, "points": [[4, -1], [4, -1]], "width": 12, "color": "#ff0000"},
{"type": "bspline", "degree": 1, "points": [[6, -1], [6, -1]], "width": 12, "color": "#00ff00"},
{"type": "bspline", "degree": 1, "points": [[0, 6], [10, 6]], "color": "#888888"}
]}"##;
const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
/// The outline of a control point.
const ACCENT: [u8; 3] = [20, 115, 230];
/// The canvas behind a dialog.
const DIMMED: [u8; 3] = [155; 3];

/// How the scene lies on the screen.
#[derive(Clone, Copy, Debug)]
struct Layout {
    red: DVec2,
    pixels_per_unit: f64,
}

impl Layout {
    #[track_caller]
    fn wait(desktop: &mut Desktop, what: &str, holds: impl Fn(Self) -> bool) -> Self {
        let look = |desktop: &Desktop| Some([desktop.find(RED)?, desktop.find(GREEN)?]);
        desktop.wait(what, |desktop| {
            // Two equal looks cannot have caught a frame half drawn.
            let [red, green] = look(desktop).filter(|first| look(desktop) == Some(*first))?;
            Some(Self { red, pixels_per_unit: (green.x - red.x) / 2.0 })
                .filter(|found| holds(*found))
        })
    }

    fn pixel(self, x: f64, y: f64) -> DVec2 {
        self.red + DVec2::new(x - 4.0, -1.0 - y) * self.pixels_per_unit
    }
}

fn open_scene(name: &str, scale: &str) -> (Desktop, Layout) {
    let mut desktop = Desktop::new(name);
    fs::write(desktop.folder.join("arch.json"), SCENE).unwrap();
    desktop.start(desktop.command().arg("arch.json").env("WINIT_X11_SCALE_FACTOR", scale));
    desktop.wait_for_title("arch.json - deboor");
    let layout = Layout::wait(&mut desktop, "the picture", |_| true);
    (desktop, layout)
}

#[track_caller]
fn wait_for_handle(desktop: &mut Desktop, at: DVec2) {
    desktop.wait("a control point", |desktop| {
        desktop.pixels(ACCENT).into_iter().find(|pixel| pixel.distance(at) < 12.0)
    });
}

/// Clicks the curve, and drags its middle control point from (5, 4) to (6, 3).
fn drag_the_point(desktop: &mut Desktop, layout: Layout) {
    desktop.point_at(layout.pixel(5.0, 2.0));
    desktop.xdotool("click 1");
    wait_for_handle(desktop, layout.pixel(5.0, 4.0));
    desktop.point_at(layout.pixel(5.0, 4.0));
    desktop.xdotool("mousedown 1");
    desktop.point_at(layout.pixel(5.5, 4.0));
    desktop.point_at(layout.pixel(6.0, 3.0));
    desktop.xdotool("mouseup 1");
    wait_for_handle(desktop, layout.pixel(6.0, 3.0));
    desktop.wait_for_title("*arch.json - deboor");
}

#[track_caller]
fn assert_saved_with_the_drag(desktop: &Desktop, name: &str, layout: Layout) {
    let saved = fs::read(desktop.folder.join(name)).unwrap();
    let saved: serde_json::Value = serde_json::from_slice(&saved).unwrap();
    let points: [[f64; 2]; 3] =
        serde_json::from_value(saved["curves"][0]["points"].clone()).unwrap();
    let pixels_off = DVec2::from(points[1]).distance(DVec2::new(6.0, 3.0)) * layout.pixels_per_unit;
    assert!(pixels_off < 2.0, "the point is at {:?}", points[1]);
    assert_eq!([points[0], points[2]], [[0.0, 0.0], [10.0, 0.0]]);
    assert_eq!(saved["curves"].as_array().unwrap().len(), 4);
}

fn wait_for_dialog(desktop: &mut Desktop, is_open: bool) {
    desktop.wait("the dialog to open or close", |desktop| {
        ((desktop.pixels(DIMMED).len() > 10_000) == is_open).then_some(())
    });
}

#[test]
fn open_zoom_drag_and_save() {
    let (mut desktop, fitted) = open_scene("save", "1");
    desktop.point_at(fitted.red);
    desktop.xdotool("click 4");
    // A click of the wheel can be two events, with a frame between. The pan comes after both.
    let panned = fitted.red + DVec2::new(0.0, 20.0);
    desktop.xdotool("mousedown 3 mousemove_relative 0 20 mouseup 3");
    let zoomed = Layout::wait(&mut desktop, "the pan", |layout| layout.red.y > panned.y - 10.0);
    assert!(zoomed.pixels_per_unit > 1.1 * fitted.pixels_per_unit, "{fitted:?} to {zoomed:?}");
    assert!(zoomed.red.distance(panned) < 1.0, "{fitted:?} moved to {zoomed:?}");

    drag_the_point(&mut desktop, zoomed);
    desktop.xdotool("key ctrl+z");
    desktop.wait_for_title("arch.json - deboor");
    desktop.xdotool("key ctrl+shift+z");
    desktop.wait_for_title("*arch.json - deboor");
    assert_eq!(fs::read_to_string(desktop.folder.join("arch.json")).unwrap(), SCENE);
    desktop.xdotool("key ctrl+s");
    desktop.wait_for_title("arch.json - deboor");
    assert_saved_with_the_drag(&desktop, "arch.json", zoomed);

    desktop.xdotool("key ctrl+q");
    assert!(desktop.wait("the exit", Desktop::exit_status).success());
}

#[test]
fn a_resized_hidpi_window_is_edited_and_asks_before_it_closes() {
    let (mut desktop, large) = open_scene("hidpi", "2");
    desktop.xdotool("windowunmap --sync WINDOW windowsize WINDOW 1100 700");
    desktop.xdotool("windowmap --sync WINDOW windowfocus --sync WINDOW");
    let small = Layout::wait(&mut desktop, "the new fit", |layout| {
        layout.pixels_per_unit < 0.9 * large.pixels_per_unit
    });
    drag_the_point(&mut desktop, small);

    desktop.xdotool("key ctrl+q");
    wait_for_dialog(&mut desktop, true);
    desktop.xdotool("key Escape");
    wait_for_dialog(&mut desktop, false);
    desktop.xdotool("key ctrl+q");
    wait_for_dialog(&mut desktop, true);
    desktop.xdotool("key Return");
    assert!(desktop.wait("the exit", Desktop::exit_status).success());
    assert_saved_with_the_drag(&desktop, "arch.json", small);
}

#[test]
fn edits_outlive_a_destroyed_window() {
    let (mut desktop, layout) = open_scene("destroyed", "1");
    drag_the_point(&mut desktop, layout);
    desktop.xdotool("windowclose WINDOW");
    desktop.wait("the exit", Desktop::exit_status);
    assert_saved_with_the_drag(&desktop, "arch-2.json", layout);
    assert_eq!(fs::read_to_string(desktop.folder.join("arch.json")).unwrap(), SCENE);
}

#[test]
fn the_window_outlives_a_bad_file() {
    let mut desktop = Desktop::new("bad");
    fs::write(desktop.folder.join("bad.json"), "{").unwrap();
    fs::write(desktop.folder.join("arch.json"), SCENE).unwrap();
    let log = desktop.folder.join("log");
    desktop.start(desktop.command().arg("bad.json").stderr(fs::File::create(&log).unwrap()));
    let is_reported = |_: &mut _| fs::read_to_string(&log).unwrap().find("bad.json: line 1");
    desktop.wait("the error", is_reported);
    desktop.xdotool("key ctrl+o");
    wait_for_dialog(&mut desktop, true);
    desktop.xdotool("type arch.json");
    desktop.xdotool("key Return");
    desktop.wait_for_title("arch.json - deboor");
    Layout::wait(&mut desktop, "the picture", |_| true);
}

#[track_caller]
fn assert_points_to_render(command: &mut Command, cause: &str) {
    let output = command.output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{message}");
    assert!(message.contains(cause) && message.contains("deboor render"), "{message}");
}

#[test]
fn with_no_display_or_no_adapter_it_points_to_render() {
    let desktop = Desktop::new("none");
    assert_points_to_render(desktop.command().env_remove("DISPLAY"), "no display");
    let mut command = desktop.command();
    assert_points_to_render(command.env("WGPU_ADAPTER_NAME", "none such"), "no graphics adapter");
}
