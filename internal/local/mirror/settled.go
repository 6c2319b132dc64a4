package local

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
)

// settledName is a file beside the database. It records that a comparison found nothing to do, under
// a digest of all that the comparison depends on. That stays true whoever writes the file and when,
// so it needs no lock. Without the file, or with another digest, a run simply compares.
const settledName = "settled.json"

// findings are what every refresh reports, also when nothing has changed.
type findings struct {
	troubled []troubled
	notes    []string
	// unreadableFolders holds the paths of folders that could not be read.
	unreadableFolders []string
}

// settled is findings as they are stored. A path need not be UTF-8, and so they are bytes.
type settled struct {
	Digest            string
	Troubled          []settledProblem
	Notes             [][]byte
	UnreadableFolders [][]byte
}

type settledProblem struct{ Path, Problem []byte }

// recall gives the findings of an earlier comparison with this digest that found nothing to do.
func (s *Store) recall(digest string) (found findings, ok bool) {
	var stored settled
	data, err := os.ReadFile(filepath.Join(s.dir, settledName))
	if err != nil || json.Unmarshal(data, &stored) != nil || stored.Digest != digest {
		return found, false
	}
	for _, f := range stored.Troubled {
		found.troubled = append(found.troubled, troubled{string(f.Path), problem(f.Problem)})
	}
	found.notes = convertAll[string](stored.Notes)
	found.unreadableFolders = convertAll[string](stored.UnreadableFolders)
	return found, true
}

// remember records a difference that is empty. The digest was taken before the comparison.
// It is taken again, since the sheet or the index may have been changed in between.
func (s *Store) remember(ctx context.Context, top *walkedDir, digest string, d difference) {
	if !d.isEmpty() || d.sheetFailed {
		return
	}
	if after, err := s.digest(ctx, top); err != nil || after != digest {
		return
	}
	stored := settled{Digest: digest, Notes: convertAll[[]byte](d.notes), UnreadableFolders: convertAll[[]byte](d.unreadableFolders)}
	for _, f := range d.troubled {
		stored.Troubled = append(stored.Troubled, settledProblem{[]byte(f.path), []byte(f.problem)})
	}
	data, _ := json.Marshal(stored)
	_ = disk.WriteBytes(filepath.Join(s.dir, settledName), data) // without it the next run is only slower
}

// settle spares the first run after indexing its comparison.
func (s *Store) settle(ctx context.Context, top *walkedDir, found scan) {
	// Closing would move the log into the database file, and so change the digest.
	if _, err := s.db.ExecContext(ctx, "PRAGMA wal_checkpoint(PASSIVE)"); err != nil {
		return
	}
	digest, err := s.digest(ctx, top)
	if err != nil {
		return
	}
	if d, err := s.compare(ctx, found); err == nil {
		s.remember(ctx, top, digest, d)
	}
}

func convertAll[To, From string | []byte](values []From) (converted []To) {
	for _, value := range values {
		converted = append(converted, To(value))
	}
	return converted
}

// digest covers the directory, the sheet, the reading options, the index and the program.
func (s *Store) digest(ctx context.Context, top *walkedDir) (string, error) {
	generation, err := s.generation(ctx)
	if err != nil {
		return "", err
	}
	sum := sha256.New()
	fmt.Fprintln(sum, readersVersion, formatVersion, generation, s.options.Reading.Convert, s.encodingMark())
	// A database that was replaced or damaged may show the same generation,
	// and another build of the program may read the sheet differently.
	program, _ := os.Executable()
	for _, path := range []string{filepath.Join(s.dir, databaseName), program} {
		if info, err := os.Stat(path); err == nil {
			fmt.Fprintln(sum, newStamp(path, info))
		}
	}
	top.addTo(sum)
	for _, e := range top.entries {
		if strings.EqualFold(e.name, overlayName) {
			fmt.Fprintln(sum, addContent(sum, filepath.Join(s.mirroredDir, e.name)))
		}
	}
	return hex.EncodeToString(sum.Sum(nil)), nil
}

func (s *Store) generation(ctx context.Context) (generation int64, err error) {
	err = s.db.QueryRowContext(context.WithoutCancel(ctx), "SELECT generation FROM state").Scan(&generation)
	return generation, err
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

// addTo writes all that newStamp and the notes are made of. No name holds a zero byte, so that ends each.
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
