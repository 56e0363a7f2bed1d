// WebGPU's constants. Node has no globals for them.

/** `GPUBufferUsage`. */
export const USAGE = {
  MAP_READ: 0x1,
  COPY_SRC: 0x4,
  COPY_DST: 0x8,
  INDEX: 0x10,
  VERTEX: 0x20,
  UNIFORM: 0x40,
  STORAGE: 0x80,
  INDIRECT: 0x100,
  QUERY_RESOLVE: 0x200,
} as const;

/** `GPUMapMode.READ`. */
export const MAP_READ = 0x1;

/** `GPUShaderStage.COMPUTE`. */
export const COMPUTE_STAGE = 0x4;

/** The nearest multiples of `unit`. */
export const roundUp = (value: number, unit: number): number => unit * Math.ceil(value / unit);
export const roundDown = (value: number, unit: number): number => value - (value % unit);
