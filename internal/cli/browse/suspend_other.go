//go:build !unix

package browse

func stopJob() {}
