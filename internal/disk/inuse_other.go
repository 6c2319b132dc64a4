//go:build !windows

package disk

// refusalInUse finds nothing, since these systems replace a file that is open.
func refusalInUse(error) error { return nil }
