// The float32 kernels as one would write them by hand.

@group(0) @binding(0) var<storage, read_write> a: array<f32>;
@group(0) @binding(1) var<storage, read> b: array<f32>;
@group(0) @binding(2) var<storage, read> c: array<f32>;
@group(0) @binding(3) var<uniform> given: Given;

struct Given {
  count: u32,
  side: u32,
  scalar: f32,
}

@compute @workgroup_size(256)
fn triad(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < given.count) {
    a[id.x] = b[id.x] + given.scalar * c[id.x];
  }
}

@compute @workgroup_size(64, 4)
fn stencil(@builtin(global_invocation_id) id: vec3u) {
  let side = given.side;
  if (id.x + 2 < side && id.y + 2 < side) {
    let at = (id.y + 1) * side + id.x + 1;
    a[at] = 0.25 * (b[at - side] + b[at + side] + b[at - 1] + b[at + 1]);
  }
}

var<workgroup> sums: array<f32, 128>;

fn sum_of_group(lane: u32, own: f32) -> f32 {
  sums[lane] = own;
  for (var gap = 64u; gap > 0; gap /= 2) {
    workgroupBarrier();
    if (lane < gap) {
      sums[lane] += sums[lane + gap];
    }
  }
  return sums[0];
}

// 256 workgroups leave their sums in a[1..], and then one adds those up in a[0].
@compute @workgroup_size(128)
fn dot_groups(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  var sum = 0f;
  for (var k = group.x * 128 + lane; k < given.count; k += 256 * 128) {
    sum += b[k] * c[k];
  }
  sum = sum_of_group(lane, sum);
  if (lane == 0) {
    a[group.x + 1] = sum;
  }
}

@compute @workgroup_size(128)
fn dot_total(@builtin(local_invocation_index) lane: u32) {
  let sum = sum_of_group(lane, a[lane + 1] + a[lane + 129]);
  if (lane == 0) {
    a[0] = sum;
  }
}
