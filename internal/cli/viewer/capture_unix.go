//go:build unix

package viewer

// deleteOnClose needs no flag here: we can delete a file that the viewer still holds.
const deleteOnClose = 0
