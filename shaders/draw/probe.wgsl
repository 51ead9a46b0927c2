// Never run. Making its pipeline asks the device whether it can draw into a target.

override PROVOKING: u32;
override LINEAR: bool;
override SAMPLES: u32;

@vertex
fn vertex() -> @builtin(position) vec4f {
    return vec4f();
}

@fragment
fn fragment() -> @location(0) vec4f {
    return vec4f();
}
