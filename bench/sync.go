package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing/fstest"
	"time"

	"unique-cli/internal/local"
	localserver "unique-cli/internal/local/server"
	"unique-cli/internal/testutil/apitest"
)

// syncUnchanged times a run in each direction that finds nothing to do.
func (b *bench) syncUnchanged() error {
	const (
		latency = 50 * time.Millisecond
		files   = 10_000
	)
	server := apitest.Start()
	defer server.Close()
	texts := map[string]string{}
	for i := range files {
		file := server.AddFile("/Share"+casePath(i), `{"year":"2025","status":"final"}`)
		texts["GET /content/"+file.ID+"/file"] = file.Text
	}
	server.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return texts[r.Route] != "" && apitest.Answer(w, http.StatusOK, texts[r.Route])
	})
	dir := filepath.Join(b.scratch, "share")
	up, down := b.ours(server, "sync", dir, "/Share"), b.ours(server, "sync", "--down", "/Share", dir)
	for _, first := range []job{down, up} {
		if _, _, err := first.run(); err != nil {
			return err
		}
	}
	delay(server, latency)
	transfers := func() int {
		return len(server.Requests("GET /content/")) + len(server.Requests("POST /content/upsert"))
	}
	before := transfers()
	times, err := race(7, b.ours(server, "tree", "/", "--refresh"), up, down)
	if err != nil {
		return err
	}
	fmt.Printf("  %d unchanged files in 560 folders: cold tree %.0f ms, sync %.0f ms, sync --down %.0f ms\n", files, times[0], times[1], times[2])
	b.atMost("against tree", max(times[1], times[2])/times[0], 2)
	b.atMost("files sent or fetched", float64(transfers()-before), 0)
	opened, err := b.filesOpened(".pdf", up, down)
	if err == nil {
		b.atMost("local files opened", float64(opened), 0)
	}
	return err
}

// syncRename renames a directory. It runs against the embedded server, since the stand-in cannot move a folder.
func (b *bench) syncRename() error {
	const files = 1000
	store, err := local.Open(context.Background(), filepath.Join(b.scratch, "renamed"), local.Options{})
	if err != nil {
		return err
	}
	defer store.Close()
	server := apitest.InFrontOf(localserver.InProcess(store, localserver.ModelOptions{}))
	defer server.Close()
	dir, texts := filepath.Join(b.scratch, "drive"), fstest.MapFS{}
	for i := range files {
		texts[fmt.Sprintf("hr/team-%d/contract-%d.txt", i%10, i)] = &fstest.MapFile{Data: fmt.Append(nil, "contract ", i)}
	}
	if err := os.CopyFS(dir, texts); err != nil {
		return err
	}
	settings := []string{"UNIQUE_API_BASE=" + server.URL + localserver.BasePath, "UNIQUE_USER_ID=" + local.UserID, "UNIQUE_COMPANY_ID=" + local.CompanyID}
	up, tree := b.ours(nil, "sync", dir, "/Drive", "--delete", "--yes"), b.ours(nil, "tree", "/", "--refresh")
	up.env = append(up.env, settings...)
	tree.env = up.env
	if _, _, err := up.run(); err != nil {
		return err
	}
	if err := os.Rename(filepath.Join(dir, "hr"), filepath.Join(dir, "people")); err != nil {
		return err
	}
	delay(server, 50*time.Millisecond)
	before := len(server.Requests(""))
	_, took, err := up.run()
	if err != nil {
		return err
	}
	_, next, err := up.run() // a race would drop this run as its warm-up
	if err != nil {
		return err
	}
	times, err := race(7, tree, up)
	if err != nil {
		return err
	}
	fmt.Printf("  renaming a directory of %d files: %d ms; the next sync %d ms, later ones %.0f ms, cold tree %.0f ms\n",
		files, took.Milliseconds(), next.Milliseconds(), times[1], times[0])
	changes := slices.DeleteFunc(server.Requests("")[before:], func(r apitest.Request) bool {
		return strings.HasPrefix(r.Route, "GET ") || strings.HasPrefix(path.Base(r.Route), "info")
	})
	b.atMost("changes on the server", float64(len(changes)), 5)
	sent := slices.DeleteFunc(changes, func(r apitest.Request) bool { return !strings.HasPrefix(r.Route, "PUT ") })
	b.atMost("files sent", float64(len(sent)), 0)
	b.atMost("unchanged runs against tree", max(next.Seconds()*1000, times[1])/times[0], 2)
	listing, _, err := tree.run()
	b.judge("the folder has the new name alone", strings.Contains(listing, "people") && !strings.Contains(listing, "hr"))
	return err
}

// filesOpened counts how often the jobs open a file whose name has this ending.
func (b *bench) filesOpened(ending string, jobs ...job) (count int, err error) {
	if err := need("strace"); err != nil {
		return 0, err
	}
	log := filepath.Join(b.scratch, "strace.log")
	for _, j := range jobs {
		j.args = append([]string{"strace", "-f", "-e", "trace=open,openat,openat2", "-s", "4096", "-o", log}, j.args...)
		if _, _, err := j.run(); err != nil {
			return 0, err
		}
		calls, err := os.ReadFile(log)
		if err != nil {
			return 0, err
		}
		if !strings.Contains(string(calls), "case-0") {
			return 0, errors.New("strace did not see the directories being read")
		}
		count += strings.Count(string(calls), ending+`"`)
	}
	return count, nil
}

// syncRoundTrip sends Go's src/net to serve and fetches it again.
func (b *bench) syncRoundTrip() error {
	if err := need("go", "diff"); err != nil {
		return err
	}
	goRoot, _, err := job{args: []string{"go", "env", "GOROOT"}}.run()
	if err != nil {
		return err
	}
	source, copied := filepath.Join(strings.TrimSpace(goRoot), "src", "net"), filepath.Join(b.scratch, "net")
	settings, stop, err := b.serve()
	if err != nil {
		return err
	}
	defer stop()
	up, down := []string{source, "/net"}, []string{"--down", "/net", copied}
	for _, args := range [][]string{up, up, down, down} {
		j := b.ours(nil, append([]string{"sync", "--hidden", "-o", "jsonl"}, args...)...)
		j.env = append(j.env, settings...)
		output, took, err := j.run()
		if err != nil {
			return err
		}
		fmt.Printf("  sync %s: %d new, %d unchanged, %.2f s\n", filepath.Base(args[0]),
			strings.Count(output, `"change":"new"`), strings.Count(output, `"change":"unchanged"`), took.Seconds())
	}
	_, _, err = job{args: []string{"diff", "-r", source, copied}}.run()
	b.judge("diff -r finds no difference", err == nil)
	return nil
}

// serve starts an empty knowledge base, and gives the variables that point a client at it.
func (b *bench) serve() (settings []string, stop func(), err error) {
	j := b.ours(nil, "serve", "--data", filepath.Join(b.scratch, "served"), "--listen", "0")
	cmd := exec.Command(j.args[0], j.args[1:]...)
	cmd.Env = append(os.Environ(), j.env...)
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return nil, nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, nil, err
	}
	stop = func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	}
	const variables = 5
	for lines := bufio.NewScanner(stdout); len(settings) < variables; {
		if !lines.Scan() {
			stop()
			return nil, nil, errors.New("serve ended before it gave its settings")
		}
		settings = append(settings, strings.TrimPrefix(lines.Text(), "export "))
	}
	return settings, stop, nil
}
