use deboor::Style;
use deboor::io::{ErrorKind, Format::Svg, Up};
use deboor::scene::{Cap, Dash, Join, Unit};

use crate::common::*;

pub const SAMPLE: &str = r##"<?xml version="1.0"?>
<svg xmlns="http://www.w3.org/2000/svg" width="200" height="200" viewBox="0 0 100 100">
<marker id="m"><path d="M0 0L9 9"/></marker>
<g id="Blätter" opacity="0.5" transform="translate(10)">
<path d="M0 0L10 0Q20 0 20 10Z
M0 50C0 60 10 60 10 50" fill="none" stroke="red" stroke-width="3" stroke-dasharray="4" stroke-dashoffset="1" marker-end="url(#m)"/>
</g>
<rect id="box" width="1" height="2" fill="blue" stroke="white"/>
<path d="M0 0L5 5" fill="none"/><path d="M0 0L5 5" visibility="hidden"/>
<text>note</text>
</svg>
"##;

fn svg(body: &str) -> String {
    format!("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 9 9'>\n{body}</svg>")
}

#[test]
fn painted_outlines_with_their_strokes() {
    let document = read_clean(gzip(SAMPLE.as_bytes()), Svg);
    let [closed, open, rectangle] = items(&document)[..] else { panic!("{:?}", names(&document)) };
    assert_eq!((document.up, names(&document)), (Up::NegativeY, vec!["Blätter", "Blätter", "box"]));
    assert!(closed.curve.is_closed() && !open.curve.is_closed());
    assert_near(closed.curve.point(1.5).unwrap(), [55.0, 5.0, 0.0]);
    assert_near(closed.curve.point(2.5).unwrap(), [40.0, 10.0, 0.0]);
    assert_near(at(&open.curve, 0.5), [30.0, 115.0, 0.0]);
    let stroke = Style::new(solid(255, 0, 0, 128), 6.0).with_unit(Unit::World).with_cap(Cap::Butt);
    let stroke = stroke.with_join(Join::Miter);
    assert_eq!(open.style, stroke.with_dash(Dash::new([8.0, 8.0], Unit::World).with_offset(2.0)));
    assert_eq!(rectangle.style, Style::new(solid(0, 0, 255, 255), 1.0));
    assert_eq!(skipped(&document), [("marker", 1), ("text", 1)]);
}

#[test]
fn losses_are_reported() {
    assert_fault(svg("<path d='M0 0L1 1L2 x'/>"), Svg, &["path at line 2"]);
    assert_fault(svg("<use href='#gone'/>"), Svg, &["use at line 2", "#gone"]);
    assert_fault(svg("<circle r='1,5'/>"), Svg, &["circle at line 2", "r: \"1,5\""]);
    assert_fault(svg("<polygon points='0,0 1,1 2,x'/>"), Svg, &["polygon at line 2", "points"]);
    assert_fault(svg("<g transform='scale(2'/>"), Svg, &["g at line 2", "transform"]);
    assert_fault(svg("<path d='M0 0L1e33 0'/>"), Svg, &["after the first 0 curves"]);
    assert_fault(svg("<path d='M0 0L1e39 0'/>"), Svg, &["path at line 2", "f32"]);
    read_clean(svg("<rect x=' 1mm' width='50%' height='1' rx='auto' transform=''/>"), Svg);
    assert_refused(svg("<g>"), Svg, &["line 2"]);
    assert_refused(svg("<g id='a'><use href='#a'/></g>"), Svg, &["line 2", "itself"]);
}

#[test]
fn no_clip_mask_or_filter_hides_a_shape() {
    for effect in ["clip-path='url(#c)'", "style='mask:url(#m)'", "filter='url(#gone)'"] {
        let text = svg(&format!("<clipPath id='c'/><mask id='m'/><path d='M0 0H5V5' {effect}/>"));
        assert_eq!(read_clean(text, Svg).scene.len(), 1, "{effect}");
    }
}

#[test]
fn explosions_and_deep_nesting_are_refused() {
    let level =
        |i: usize| format!("<g id='{i}'>{}</g>", format!("<use href='#{}'/>", i - 1).repeat(10));
    let explosion =
        format!("<path id='0' d='M0 0L1 1'/>{}", (1..12).map(level).collect::<String>());
    let styled = format!("<style>{}</style>{}", "a{}".repeat(40_000), "<g/>".repeat(40_000));
    for body in [explosion, styled, "<g>".repeat(2000) + &"</g>".repeat(2000)] {
        assert_eq!(try_read(svg(&body), Svg).unwrap_err().kind(), ErrorKind::Limit);
    }
    assert!(try_read(svg(&"<g>".repeat(3_000_000)), Svg).is_err());
}
