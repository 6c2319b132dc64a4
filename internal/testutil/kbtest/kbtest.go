// Package kbtest opens a knowledge base on the stand-in for the platform, for the packages that kb wires up.
package kbtest

import (
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/resolve"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/testutil/apitest"
)

// Fixture is a server on loopback, and a knowledge base that reads it.
type Fixture struct {
	*apitest.Server
	KB    *kb.KB
	Place *resolve.Place

	t     *testing.T
	mu    sync.Mutex
	notes []string
}

// Start serves these files, and keeps no cache.
func Start(t *testing.T, paths ...string) *Fixture {
	return StartCached(t, "", paths...)
}

// StartCached keeps its cache in dir. Ids follow the order of the paths, so a second
// Fixture with the same dir and other paths is the first one after someone else's renames.
func StartCached(t *testing.T, dir string, paths ...string) *Fixture {
	f := &Fixture{Server: apitest.Start(), t: t}
	t.Cleanup(f.Close)
	for _, path := range paths {
		f.AddFile(path, "")
	}
	client := api.New(f.Settings(), api.Options{FirstDelay: time.Millisecond})
	f.KB = kb.New(client, kb.Options{Cache: snapshot.Cache{Dir: dir}, Note: f.note})
	t.Cleanup(f.KB.Close)
	f.Place = f.KB.Place
	return f
}

func (f *Fixture) note(text string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.notes = append(f.notes, text)
}

// Notes gives what the user has been told so far.
func (f *Fixture) Notes() []string {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.Clone(f.notes)
}

// Entries finds files and folders that must exist.
func (f *Fixture) Entries(paths ...string) (entries []entry.Entry) {
	f.t.Helper()
	for _, path := range paths {
		found, err := f.Place.Entry(f.t.Context(), target.Literal(path), entry.Either)
		require.NoError(f.t, err)
		entries = append(entries, found)
	}
	return entries
}

// Folder finds a folder that must exist.
func (f *Fixture) Folder(path string) entry.Folder {
	f.t.Helper()
	return f.Entries(path)[0].Folder
}

// Answer takes over the requests whose route holds this text.
func (f *Fixture) Answer(route string, status int, body string) {
	f.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return strings.Contains(r.Route, route) && apitest.Answer(w, status, body)
	})
}

// RoutesOf gives the routes of the requests that arrive while work runs.
func (f *Fixture) RoutesOf(work func()) (routes []string) {
	before := len(f.Requests(""))
	work()
	for _, request := range f.Requests("")[before:] {
		routes = append(routes, request.Route)
	}
	return routes
}

// Sent gives a field of the last request to a route, as it was on the wire.
func (f *Fixture) Sent(route, field string) string {
	f.t.Helper()
	requests := f.Requests(route)
	require.NotEmpty(f.t, requests)
	var body map[string]json.RawMessage
	require.NoError(f.t, json.Unmarshal([]byte(requests[len(requests)-1].Body), &body))
	return string(body[field])
}

// Paths gives the entries' paths, in their order.
func Paths(entries []entry.Entry) (paths []string) {
	for _, e := range entries {
		paths = append(paths, e.Path())
	}
	return paths
}
