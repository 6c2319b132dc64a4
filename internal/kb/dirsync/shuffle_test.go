package dirsync

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
)

// document is a file on the disk, followed through its renames.
type document struct {
	// synced is its text at the first run. It is "" once nothing shows any more which file it was.
	synced, text string
}

// shuffle makes random changes to an office, and knows which document is where.
type shuffle struct {
	harness
	random *rand.Rand
	// first holds the texts of the first run, by the path that is their metadata.
	first texts
	disk  map[string]*document
	// copied holds the texts that the user has put into a second file.
	copied map[string]bool
	made   int
}

func newShuffle(t *testing.T, seed uint64) *shuffle {
	s := &shuffle{random: rand.New(rand.NewPCG(seed, 0)), first: texts{}, disk: map[string]*document{}, copied: map[string]bool{}}
	text := s.newText()
	for _, file := range []string{"a.txt", "b.txt", "c.txt", "x/a.txt", "x/d.txt", "y/e.txt"} {
		if s.random.IntN(6) > 0 {
			text = s.newText()
		}
		s.first[file] = text
		s.disk[file] = &document{synced: text, text: text}
	}
	s.harness = settledOffice(t, maps.Clone(s.first))
	return s
}

// settledOffice has recorded the times of all files, which a run does not do just after a write.
func settledOffice(t *testing.T, files texts) harness {
	h := office(t, files)
	time.Sleep(30 * time.Millisecond)
	h.ok(sending())
	return h
}

func (s *shuffle) newText() string {
	s.made++
	return fmt.Sprint("text ", s.made)
}

func (s *shuffle) pick(from ...string) string { return from[s.random.IntN(len(from))] }

func (s *shuffle) anyFile() string { return s.pick(slices.Sorted(maps.Keys(s.disk))...) }

func (s *shuffle) freePath() string {
	for {
		file := path.Join(s.pick(".", ".", "x", "y"), s.pick("a", "b", "c", "d", "e", "f")+".txt")
		if s.disk[file] == nil {
			return file
		}
	}
}

func (s *shuffle) do(steps ...string) {
	s.t.Log(steps)
	changeOnDisk(s.t, steps...)
}

func (s *shuffle) move(from, to string) {
	s.do(from + " > " + to)
	moved := s.disk[from]
	delete(s.disk, from)
	s.disk[to] = moved
}

func (s *shuffle) create(file, text string) {
	s.do(file + " = " + text)
	s.disk[file] = &document{text: text}
}

func (s *shuffle) edit(file string) {
	d := s.disk[file]
	d.text = s.newText()
	s.t.Log("edit", file, d.text)
	require.NoError(s.t, os.WriteFile("dir/"+file, []byte(d.text), 0o666))
	if birthTime("dir/"+file) == 0 {
		d.synced = ""
	}
}

func (s *shuffle) renameDirectory(from, to string) {
	if os.Rename("dir/"+from, "dir/"+to) != nil {
		return
	}
	s.t.Log(from, ">", to)
	for file, d := range maps.Clone(s.disk) {
		if path.Dir(file) == from {
			delete(s.disk, file)
			s.disk[path.Join(to, path.Base(file))] = d
		}
	}
}

func (s *shuffle) change() {
	one, other, free := s.anyFile(), s.anyFile(), s.freePath()
	switch s.random.IntN(12) {
	case 0:
		s.move(one, free)
	case 1:
		s.move(one, other)
	case 2, 3:
		s.move(one, free)
		s.move(s.anyFile(), one)
	case 4, 5:
		if one != other {
			s.move(one, free)
			s.move(other, one)
			s.move(free, other)
			for _, file := range []string{one, other}[:s.random.IntN(3)] {
				s.edit(file)
			}
		}
	case 6, 7:
		s.edit(one)
	case 8:
		s.create(s.pick(one, free), s.newText())
	case 9:
		s.do(one + " x")
		delete(s.disk, one)
	case 10:
		s.copied[s.disk[one].text] = true
		s.create(free, s.disk[one].text)
	default:
		s.renameDirectory(s.pick("x", "y"), s.pick("x", "y", "z"))
	}
}

// check fails if a document that is still on the disk has lost its metadata, or has got another's.
// Equal files may have each other's, and a file that the user has copied over another is an edit of that.
func (s *shuffle) check() {
	server := s.onServer()
	for file, d := range s.disk {
		isKept := d.synced == ""
		for at, described := range server {
			text, was, _ := strings.Cut(described, ", ")
			isOwn := s.first[was] == d.synced
			isKept = isKept || (isOwn && (text == d.text || text == d.synced))
			if d.synced != "" && text == d.text && was != "" && !s.copied[text] {
				require.True(s.t, isOwn, "%s has the metadata of %s: %v", at, was, server)
			}
		}
		require.True(s.t, isKept, "%s has lost its metadata: %v", file, server)
	}
}

// cutOff ends a run after some writes, before the run learns how the last one went.
type cutOff struct {
	api.Platform
	writesLeft atomic.Int64
	kill       context.CancelFunc
}

// write lets a request that has begun come to its end, so that the server is still when the run returns.
func (c *cutOff) write(ctx context.Context, request func(context.Context) error) error {
	left := c.writesLeft.Add(-1)
	if left < 0 {
		c.kill()
		return context.Canceled
	}
	err := request(context.WithoutCancel(ctx))
	if left > 0 {
		return err
	}
	c.kill()
	return context.Canceled
}

func (c *cutOff) UpdateFile(ctx context.Context, id string, update api.FileUpdate) error {
	return c.write(ctx, func(ctx context.Context) error { return c.Platform.UpdateFile(ctx, id, update) })
}

func (c *cutOff) DeleteFile(ctx context.Context, id string) error {
	return c.write(ctx, func(ctx context.Context) error { return c.Platform.DeleteFile(ctx, id) })
}

func (c *cutOff) UpdateFolder(ctx context.Context, id string, update api.FolderUpdate) (folder api.Folder, err error) {
	err = c.write(ctx, func(ctx context.Context) error {
		folder, err = c.Platform.UpdateFolder(ctx, id, update)
		return err
	})
	return folder, err
}

func (c *cutOff) Upload(ctx context.Context, upload api.Upload) (file api.File, err error) {
	data, err := io.ReadAll(upload.Open())
	if err != nil {
		return file, err
	}
	upload.Open = func() io.Reader { return bytes.NewReader(data) }
	err = c.write(ctx, func(ctx context.Context) error {
		file, err = c.Platform.Upload(ctx, upload)
		return err
	})
	return file, err
}

func (s *shuffle) runKilled(options Options, writes int64) {
	s.t.Log("killed after", writes)
	ctx, kill := context.WithCancel(s.t.Context())
	defer kill()
	client := &cutOff{Platform: s.client, kill: kill}
	client.writesLeft.Store(writes)
	options.RecordDir = s.records
	plan, err := NewPlan(ctx, kb.New(client, kb.Options{}), s.dir, selection.Of(target.Literal(s.folder)), options)
	require.NoError(s.t, err)
	_ = change.Runner{Report: func(change.Step) {}}.Run(ctx, plan.Plan) // a short run ends before the kill
	require.NoError(s.t, plan.Close())
}

// runTwice checks the rule, and that the second run finds nothing more to do, unless the first asked for it.
func (s *shuffle) runTwice(options Options) result {
	first := s.run(options)
	s.t.Log("--delete:", options.Delete, first.text)
	s.check()
	if strings.Contains(first.text, "run again") {
		first = s.run(options)
		s.check()
	}
	second := s.run(options)
	require.Equal(s.t, first.ending, second.ending, second.text)
	for _, step := range second.changes {
		require.True(s.t, step.Conflicts(), "%s %s: %s", step.Action, step.Path, second.text)
	}
	return second
}

// followAdvice deletes what the conflicts say, for as long as they name a file, and then uses --force.
func (s *shuffle) followAdvice(last result) {
	advice := regexp.MustCompile(`/P/(\S+) is another document`)
	for found := advice.FindStringSubmatch(last.text); found != nil; found = advice.FindStringSubmatch(last.text) {
		_, was, _ := strings.Cut(s.onServer()[found[1]], ", ")
		for _, d := range s.disk {
			if d.synced == s.first[was] {
				d.synced = ""
			}
		}
		require.NoError(s.t, s.client.DeleteFile(s.t.Context(), s.idOf("/P/"+found[1])))
		last = s.runTwice(deleting())
	}
	if last.ending == partial {
		s.ok(forcing())
		require.Empty(s.t, s.ok(deleting()).changes)
	}
	server := s.onServer()
	for file, d := range s.disk {
		require.True(s.t, strings.HasPrefix(server[file], d.text+","), "%s: %v", file, server)
	}
}

// TestContentKeepsItsMetadata takes another number of seeds after -args.
func TestContentKeepsItsMetadata(t *testing.T) {
	seeds, err := strconv.ParseUint(flag.Arg(0), 10, 64)
	if err != nil {
		seeds = 12
	}
	for seed := range seeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			s := newShuffle(t, seed)
			t.Log(s.first)
			for range 1 + s.random.IntN(5) {
				s.change()
			}
			options := Options{Delete: s.random.IntN(5) > 0}
			for range s.random.IntN(3) {
				s.runKilled(options, 1+s.random.Int64N(3))
				s.check()
			}
			last := s.runTwice(options)
			if options.Delete {
				s.followAdvice(last)
			}
		})
	}
}
