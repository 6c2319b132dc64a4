//go:build !unix

package manifest

// noFollow has no counterpart here, so checkPaths alone refuses links.
const noFollow = 0
