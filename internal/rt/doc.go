// Package rt is the library's only door into the Go runtime.
//
// It links to nothing but symbols that the runtime's source marks "do not
// remove", and knows no struct offsets. The purego build tag replaces every
// linkname with a slower equivalent from the standard library.
package rt
