package snapshot

import "syscall"

// largePageSize is the usual one. Less memory than that cannot gain.
const largePageSize = 2 << 20

// allocate gives memory that is about to be filled, in large pages if the system has them.
// Faulting in small pages one by one takes longer than reading a snapshot does.
func allocate(size int64) []byte {
	memory := make([]byte, size)
	if size >= largePageSize {
		_ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) // only advice, so a refusal costs nothing but time
	}
	return memory
}
