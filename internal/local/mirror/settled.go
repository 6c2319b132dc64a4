package mirror

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"hash"
	"io"
	"os"
	"path/filepath"
	"strings"

	"unique-cli/internal/disk"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/local"
)

// settledName is a file beside the database. It records that a comparison found nothing to do, with
// a digest of all that the comparison depends on. A run with the same digest skips the comparison.
// The record is true whichever process writes it and when, so the file needs no lock.
const settledName = "settled.json"

// findings are what every refresh reports, also when nothing has changed.
type findings struct {
	troubled []troubled
	notes    []string
	// unreadableFolders holds the paths of folders that could not be read.
	unreadableFolders []string
}

// settled is findings as they are stored. Its texts are bytes, since JSON would change a path that is not UTF-8.
type settled struct {
	Digest            string
	Troubled          []settledProblem
	Notes             [][]byte
	UnreadableFolders [][]byte
}

type settledProblem struct{ Path, Problem []byte }

// recall gives the findings of an earlier comparison with this digest that found nothing to do.
func (m *Mirror) recall(digest string) (found findings, ok bool) {
	var stored settled
	data, err := os.ReadFile(filepath.Join(m.indexDir, settledName))
	if err != nil || json.Unmarshal(data, &stored) != nil || stored.Digest != digest {
		return found, false
	}
	for _, f := range stored.Troubled {
		found.troubled = append(found.troubled, troubled{string(f.Path), local.Problem(f.Problem)})
	}
	found.notes = convertAll[string](stored.Notes)
	found.unreadableFolders = convertAll[string](stored.UnreadableFolders)
	return found, true
}

// remember records a difference that is empty. The digest was taken before the comparison.
// It is taken again, since the sheet or the index may have been changed in between.
func (m *Mirror) remember(ctx context.Context, top *walkedDir, digest string, d difference) {
	if !d.IsEmpty() || d.sheetFailed {
		return
	}
	if after, err := m.digest(ctx, top); err != nil || after != digest {
		return
	}
	stored := settled{Digest: digest, Notes: convertAll[[]byte](d.notes), UnreadableFolders: convertAll[[]byte](d.unreadableFolders)}
	for _, f := range d.troubled {
		stored.Troubled = append(stored.Troubled, settledProblem{[]byte(f.path), []byte(f.problem)})
	}
	data, _ := json.Marshal(stored)
	_ = disk.WriteBytes(filepath.Join(m.indexDir, settledName), data) // without it the next run is only slower
}

// settle compares once more after indexing and records the result, so that the next run can skip its comparison.
func (m *Mirror) settle(ctx context.Context, top *walkedDir, found scan) {
	// Closing would move the log into the database file, and so change the digest.
	if err := m.index.Checkpoint(ctx); err != nil {
		return
	}
	digest, err := m.digest(ctx, top)
	if err != nil {
		return
	}
	if d, err := m.compare(ctx, found); err == nil {
		m.remember(ctx, top, digest, d)
	}
}

func convertAll[To, From string | []byte](values []From) (converted []To) {
	for _, value := range values {
		converted = append(converted, To(value))
	}
	return converted
}

// digest covers the directory, the sheet, the reading options, the index and the program.
func (m *Mirror) digest(ctx context.Context, top *walkedDir) (string, error) {
	generation, err := m.index.Generation(ctx)
	if err != nil {
		return "", err
	}
	sum := sha256.New()
	fmt.Fprintln(sum, readersVersion, generation, m.reading.Convert, m.reading.Encoding)
	// A database that was replaced or damaged may show the same generation,
	// and another build of the program may read the sheet differently.
	program, _ := os.Executable()
	for _, path := range []string{m.index.DatabasePath(), program} {
		if info, err := os.Stat(path); err == nil {
			fmt.Fprintln(sum, newStamp(path, info))
		}
	}
	top.addTo(sum)
	for _, e := range top.entries {
		if strings.EqualFold(e.name, overlayName) {
			fmt.Fprintln(sum, addContent(sum, filepath.Join(m.dir, e.name)))
		}
	}
	return hex.EncodeToString(sum.Sum(nil)), nil
}

func addContent(sum hash.Hash, path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	_, err = io.Copy(sum, f)
	return err
}

// addTo writes all that newStamp and the notes are made of. A zero byte ends each name, since no name can hold one.
func (dir *walkedDir) addTo(sum hash.Hash) {
	fmt.Fprint(sum, dir.path, "\x00", len(dir.entries), "\x00", dir.err, "\x00")
	var record []byte
	for _, e := range dir.entries {
		record = append(record[:0], e.name...)
		record = append(record, 0)
		record = append(record, e.linkTarget...)
		switch {
		case e.err != nil:
			record = fmt.Append(record, "\x00error ", e.err, "\x00")
		case e.below != nil:
			record = append(record, "\x00directory "...)
		default:
			record = append(record, "\x00file "...)
			for _, number := range [...]int64{e.info.Size(), e.info.ModTime().UnixNano(), localfiles.ChangeTime(e.info)} {
				record = binary.AppendVarint(record, number)
			}
		}
		sum.Write(record)
		if e.below != nil {
			e.below.addTo(sum)
		}
	}
}
