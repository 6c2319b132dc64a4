package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/config"
	"unique-cli/internal/disk"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/extract"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/scope"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/local"
	"unique-cli/internal/local/mirror"
	"unique-cli/internal/local/server"
	"unique-cli/internal/progress"
	"unique-cli/internal/text/textfile"
)

// session is an open knowledge base. This file is the only one that knows which
// kind it is: commands see one kb.KB over one api.Client.
type session struct {
	kb       *kb.KB
	settings config.Settings
	// title says which knowledge base this is.
	title string
	// syncDir keeps the records of sync.
	syncDir string
	// store is nil for a server.
	store *local.Store
	// refresh brings the store up to date with the directory that it mirrors. It is nil for any other source.
	refresh func(context.Context) error
	// guard is nil without a task's scope, and scopeName tells when that has changed.
	guard     *scope.Guard
	scopeName string
	// refreshedFor is the last call that the store was brought up to date for.
	refreshedFor *call
}

// open gives the knowledge base, and opens it at the first need.
func (c *call) open(ctx context.Context) (*kb.KB, error) {
	if err := c.loadScope(); err != nil {
		return nil, err
	}
	// The platform may give a running program its next task.
	if c.session == nil || c.session.scopeName != c.scope.Name() {
		s, err := c.openSession(ctx)
		if err != nil {
			return nil, err
		}
		s.refreshedFor = c
		c.session = s
	}
	if s := c.session; s.refreshedFor != c {
		s.refreshedFor = c
		s.guard.Forget()
		if s.refresh != nil {
			return s.kb, s.refresh(ctx)
		}
	}
	if c.offline && c.session.store == nil && usableCache(c.session.settings).Dir == "" {
		return nil, errors.New("--offline needs a cached snapshot, and there is no folder to keep one in: set HOME or XDG_CACHE_HOME")
	}
	return c.session.kb, nil
}

func (a *app) closeSession() {
	if a.session != nil && a.session.store != nil {
		_ = a.session.store.Close() // every write is on disk already
	}
}

func (c *call) openSession(ctx context.Context) (s *session, err error) {
	s = &session{settings: config.Settings{Base: "http://embedded.invalid" + server.BasePath, UserID: local.UserID, CompanyID: local.CompanyID}}
	options := kb.Options{Progress: c.console.Progress, Note: c.console.Note}
	client := api.Options{
		Timeout: c.timeout, UserAgent: "unique-cli/" + c.version,
		Log: c.log,
		Waiting: func(pause time.Duration) {
			c.console.Note(fmt.Sprintf("the server asks us to wait %s", pause.Round(time.Second)))
		},
	}
	switch {
	case c.demo:
		s.title = "the built-in sample"
		options.JournalDir = demoJournalDir()
		s.syncDir = demoSyncDir()
		s.store, err = c.openDemo(ctx)
	case c.localDir != "":
		s.title = "the directory " + c.localDir + " (read-only)"
		options.LooseFiles = true
		options.ReadOnly = local.ErrReadOnly
		s.syncDir = mirrorSyncDir(localPath(c.localDir))
		m, err := c.openMirror(ctx)
		if err != nil {
			return nil, err
		}
		s.store = m.Store
		s.refresh = m.Refresh
		options.Unreadable = m.Unreadable
	default:
		s.settings, err = c.loadSettings()
		s.title = s.settings.Base
		options.Cache = usableCache(s.settings)
		options.Cache.Scope = c.scope.Name()
		options.JournalDir = below(disk.StateDir, "journal", identity(s.settings), c.scope.Name())
		s.syncDir = below(disk.StateDir, "sync", identity(s.settings), c.scope.Name())
	}
	if err != nil {
		return nil, err
	}
	if client.RootCAs, err = s.settings.RootCAs(); err != nil {
		return nil, err
	}
	if s.store != nil {
		client.Transport = server.Transport{Handler: server.InProcess(s.store, c.modelOptions())}
	}
	var platform api.Platform = api.New(s.settings, client)
	if c.scope != nil {
		s.guard = scope.NewGuard(platform, c.scope)
		s.scopeName = c.scope.Name()
		options.Guard = s.guard
		platform = s.guard
	}
	s.kb = kb.New(platform, options)
	return s, nil
}

// loadScope reads the task's scope once for each command. It applies to a server only.
func (c *call) loadScope() (err error) {
	if c.demo || c.localDir != "" {
		c.scope = nil
	} else if !c.scopeLoaded {
		c.scope, err = scope.Load()
		c.scopeLoaded = err == nil
	}
	return err
}

// loadSettings gives the server's settings, with the command line's on top.
func (c *call) loadSettings() (config.Settings, error) {
	settings, err := config.Load(c.Sources, os.Getenv)
	settings.CAFile = localPath(cmp.Or(c.caFile, settings.CAFile))
	return settings, err
}

func (a *app) log(line string) {
	if a.verbose.Load() {
		a.console.Note(line)
	}
}

// below gives a path in one of our folders, or "" on a machine that has none.
func below(dir func() (string, error), parts ...string) string {
	top, err := dir()
	if err != nil {
		return ""
	}
	return filepath.Join(append([]string{top}, parts...)...)
}

func identity(s config.Settings) string { return disk.Name(s.Base, s.CompanyID, s.UserID) }

func snapshotsDir() string { return below(disk.CacheDir, "snapshots") }

func cacheFor(s config.Settings) snapshot.Cache {
	return snapshot.Cache{Dir: below(disk.CacheDir, "snapshots", identity(s))}
}

// usableCache is the zero Cache, which keeps nothing, if there is no snapshot to read and no way to write one.
func usableCache(s config.Settings) snapshot.Cache {
	cache := cacheFor(s)
	if cache.Dir == "" || (!disk.CanWrite(cache.Dir) && len(cache.List()) == 0) {
		return snapshot.Cache{}
	}
	return cache
}

func demoJournalDir() string { return below(disk.StateDir, "journal", "demo") }

func demoSyncDir() string { return below(disk.StateDir, "sync", "demo") }

func mirrorSyncDir(dir string) string {
	resolved, _ := localfiles.RealPath(dir) // opening the directory reports a bad one
	return below(disk.StateDir, "sync", disk.Name(resolved))
}

func (c *call) modelOptions() server.ModelOptions {
	// The client waits five timeouts for a model. The model gets four, so that the client hears the cause and does not ask again.
	const timeoutsForModel = 4
	return server.ModelOptions{
		URL:       os.Getenv(server.ModelURLVariable),
		Name:      os.Getenv(server.ModelNameVariable),
		TimeLimit: timeoutsForModel * c.timeout,
	}
}

func (c *call) storeOptions() local.Options {
	// A prompt says once what is wrong with a file, not before every command.
	var said sync.Map
	codePage, _ := textfile.Encoding(c.encoding) // begin has checked it
	return local.Options{
		Reading: extract.Options{EngineCache: below(disk.CacheDir, "pdf-engine"), Encoding: codePage, Convert: c.convert},
		Log:     c.log,
		Note: func(text string) {
			if _, repeated := said.LoadOrStore(text, true); !repeated {
				c.console.Note(text)
			}
		},
		Progress: func(done, total int) {
			c.console.Progress(progress.Update{Doing: "Indexing", Done: int64(done), Total: int64(total)})
		},
	}
}

func (c *call) openDemo(ctx context.Context) (*local.Store, error) {
	dir, err := disk.StateDir()
	if err != nil {
		return nil, err
	}
	return local.Demo(ctx, filepath.Join(dir, "demo"), c.storeOptions())
}

func (c *call) openMirror(ctx context.Context) (*mirror.Mirror, error) {
	dir, err := disk.CacheDir()
	if err != nil {
		return nil, err
	}
	return mirror.Open(ctx, localPath(c.localDir), dir, c.storeOptions())
}

func nothingSet(err error) bool {
	missing, ok := errors.AsType[*config.MissingError](err)
	return ok && missing.NothingSet
}
