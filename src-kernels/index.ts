/**
 * The inner loops of the detectors, in AssemblyScript. They are compiled to WebAssembly with SIMD, and called from
 * src-main/vision. Each has a plain version in test/support/plain-kernels that it must agree with.
 */
export { allocate, holdImage, release, REPLY } from './memory';
export { greyFromRgb, halve } from './pixels';
export { findSaddles, findSpots } from './peaks';
export { fitFrame, NODES } from './frame';
export { measureCorner } from './corner';
export { findDot } from './dot';
export { findBlobs } from './blobs';
export { findQuads } from './quads';
export { linearisePattern, predictPattern } from './pattern';
