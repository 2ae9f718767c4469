// doric-gen/testing: helpers that work under any test runner.
export { assertFrameEqual, type FrameComparison } from "./assert-frame-equal.js";
export { fixClock } from "./fix-clock.js";
