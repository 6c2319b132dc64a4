package local

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/gofrs/flock"

	"unique-cli/internal/disk"
)

// claimsTable says which processes have taken part in an open upload. It is made on first use and is
// no part of the format: a release that does not know it loses nothing, and its uploads have no claim.
const claimsTable = `CREATE TABLE IF NOT EXISTS upload_claims (upload_id TEXT NOT NULL, receiver TEXT NOT NULL, PRIMARY KEY (upload_id, receiver))`

// What a client is told of a file whose first bytes will not come.
const (
	stateCutOff           = "FAILED"
	problemCutOff Problem = kindNoText + ": its upload was cut off; upload it again, or remove it with rm"
)

func (s *Store) receiverPath(name string) string { return filepath.Join(s.dir, "receivers", name) }

// claim records that this process takes part in an upload. The process holds a lock on
// a file of its own, which the system releases however it ends. The caller is in update.
func (s *Store) claim(t *txn, uploadID string) error {
	if s.receiver == nil {
		path := s.receiverPath(s.receiverName)
		if err := disk.MakeDir(filepath.Dir(path)); err != nil {
			return err
		}
		lock := flock.New(path)
		if err := lock.Lock(); err != nil {
			return err
		}
		s.receiver = lock
	}
	t.exec(claimsTable)
	t.exec("INSERT OR IGNORE INTO upload_claims VALUES (?, ?)", uploadID, s.receiverName)
	return nil
}

// joinUpload claims an upload that only other processes have claimed. In the usual case it writes nothing.
func (s *Store) joinUpload(ctx context.Context, uploadID string) error {
	var receivers []string
	err := s.view(ctx, func(t *txn) error {
		if t.hasClaims() {
			receivers = t.column("SELECT receiver FROM upload_claims WHERE upload_id = ?", uploadID)
		}
		return nil
	})
	if err != nil || len(receivers) == 0 || slices.Contains(receivers, s.receiverName) {
		return err
	}
	return s.update(ctx, func(t *txn) error { return s.claim(t, uploadID) })
}

func (t *txn) hasClaims() bool {
	return len(t.column("SELECT name FROM sqlite_schema WHERE name = 'upload_claims'")) > 0
}

// dropOldClaims removes the claims on uploads that have been finished or have expired.
func (t *txn) dropOldClaims() {
	if t.hasClaims() {
		t.exec("DELETE FROM upload_claims WHERE NOT EXISTS (SELECT 1 FROM uploads WHERE id = upload_id)")
	}
}

func (s *Store) stopReceiving() {
	s.writing.Lock()
	defer s.writing.Unlock()
	if s.receiver != nil {
		_ = s.receiver.Close()
		_ = os.Remove(s.receiver.Path()) // it is empty, and without its lock it means the same as none
		s.receiver = nil
	}
}

// endedReceivers names the processes that have a claim and no longer run. It must be called before
// the files are read, or a process that finishes its upload and then ends would seem to be cut off.
func (s *Store) endedReceivers(ctx context.Context) (ended []string, err error) {
	err = s.view(ctx, func(t *txn) error {
		if t.hasClaims() {
			ended = t.column("SELECT DISTINCT receiver FROM upload_claims")
		}
		return nil
	})
	return slices.DeleteFunc(ended, s.mayRun), err
}

func (s *Store) mayRun(receiver string) bool {
	lock := flock.New(s.receiverPath(receiver), flock.SetFlag(os.O_RDONLY))
	defer lock.Close()
	free, err := lock.TryRLock()
	return !free && !errors.Is(err, fs.ErrNotExist)
}

// isCutOff reports a file that waits for its first bytes, although each of its uploads has expired or lost
// all its processes. This is never stored, since a client may still go on with a server that was started again.
func (t *txn) isCutOff(f *File, ended []string) bool {
	if f.state != stateQueued || f.blob != "" {
		return false
	}
	runs := func(receiver string) bool { return !slices.Contains(ended, receiver) }
	for _, id := range t.column("SELECT id FROM uploads WHERE file_id = ? AND expires_at >= ?", f.ID, now()) {
		if len(ended) == 0 {
			return false
		}
		receivers := t.column("SELECT receiver FROM upload_claims WHERE upload_id = ?", id)
		if len(receivers) == 0 || slices.ContainsFunc(receivers, runs) {
			return false
		}
	}
	return true
}
