package prim

// Pad keeps its neighbours off each other's cache lines. It spans two lines of
// 64 bytes, which some processors fetch together.
type Pad struct{ _ [128]byte }
