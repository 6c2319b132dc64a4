package webhook

import (
	"errors"
	"fmt"
	"io"
	"net/http"

	"golang.org/x/sync/semaphore"
)

// maxCheckedSize is how far a body that is too large to keep is still read, to learn whether it is signed.
const maxCheckedSize = 4 * MaxBodySize

var (
	errTooLarge        = fmt.Errorf("the body is larger than the limit of %d MiB", MaxBodySize>>20)
	errTooLargeToCheck = fmt.Errorf("the body is larger than %d MiB, so its signature was not checked", maxCheckedSize>>20)
	errNoMemory        = fmt.Errorf("other events fill the limit of %d MiB; the platform will send it again", maxHeldBytes>>20)
)

// readSigned reads a request's body, and reports whether it has the right signature.
// With errTooLarge there is no body, but signed is still known. With any other error it is not.
func readSigned(r *http.Request, secret string, memory *reservation) (body []byte, signed bool, err error) {
	mac := newMAC(secret)
	unread := &io.LimitedReader{R: r.Body, N: maxCheckedSize + 1}
	hashed := io.TeeReader(unread, mac)

	body, keepErr := readWithinLimits(hashed, headerSize(r.Header), memory)
	if keepErr != nil {
		memory.release()
	}
	err = keepErr
	if errors.Is(keepErr, errTooLarge) || errors.Is(keepErr, errNoMemory) {
		// Reading on finishes the signature, and a sender that is still writing would miss our answer.
		_, err = io.Copy(io.Discard, hashed)
	}
	switch {
	case err != nil:
		return nil, false, fmt.Errorf("the body did not arrive whole: %w", err)
	case unread.N == 0:
		return nil, false, errTooLargeToCheck
	}
	return body, matches(mac, r.Header.Get(signatureHeader)), keepErr
}

// readWithinLimits reserves memory as the bytes arrive. Reserving by Content-Length
// would let a sender block all others without sending anything.
func readWithinLimits(r io.Reader, headerBytes int, memory *reservation) ([]byte, error) {
	if !memory.grow(headerBytes) {
		return nil, errNoMemory
	}
	body, err := io.ReadAll(io.TeeReader(io.LimitReader(r, MaxBodySize+1), memory))
	if err != nil {
		return nil, err
	}
	if len(body) > MaxBodySize {
		return nil, errTooLarge
	}
	return body, nil
}

func headerSize(header http.Header) (size int) {
	for name, values := range header {
		for _, value := range values {
			size += len(name) + len(value)
		}
	}
	return size
}

// reservation is one request's share of a pool of bytes.
type reservation struct {
	pool *semaphore.Weighted
	size int64
}

// grow reports whether the pool had room.
func (r *reservation) grow(size int) bool {
	if !r.pool.TryAcquire(int64(size)) {
		return false
	}
	r.size += int64(size)
	return true
}

// Write reserves room for data, and stores nothing.
func (r *reservation) Write(data []byte) (int, error) {
	if !r.grow(len(data)) {
		return 0, errNoMemory
	}
	return len(data), nil
}

func (r *reservation) release() {
	r.pool.Release(r.size)
	r.size = 0
}

// handOver moves the share to a new owner, and leaves r empty.
func (r *reservation) handOver() reservation {
	share := *r
	r.size = 0
	return share
}
