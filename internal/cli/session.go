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

	"github.com/spf13/pflag"

	"unique-cli/internal/api"
	"unique-cli/internal/config"
	"unique-cli/internal/disk"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/scope"
	"unique-cli/internal/local"
	"unique-cli/internal/local/mirror"
	"unique-cli/internal/local/server"
)

// sourceKind tells a server from --demo and --local. Only this file reads its fields.
// The others ask it for the property that they depend on.
type sourceKind struct {
	demo     bool
	localDir string
}

func (k *sourceKind) addKindFlags(flags *pflag.FlagSet, start sourceKind) {
	flags.BoolVar(&k.demo, "demo", start.demo, "use the built-in sample knowledge base")
	flags.Lookup("demo").DefValue = "false" // for the help at a prompt that was started with it
	flags.StringVar(&k.localDir, "local", start.localDir, "use the documents in `DIR` as a read-only knowledge base")
}

// hasSettings reports whether the source is reached with an address and credentials.
func (k sourceKind) hasSettings() bool { return !k.demo && k.localDir == "" }

// hasStore reports whether this process keeps and reads the documents itself.
func (k sourceKind) hasStore() bool { return k.demo || k.localDir != "" }

// directory is where the documents lie as plain files on this machine, or "" if they do not.
func (k sourceKind) directory() string {
	if k.localDir == "" {
		return ""
	}
	return localPath(k.localDir)
}

// holdsCacheOpen reports whether an open session keeps a file in its cache folder open.
func (k sourceKind) holdsCacheOpen() bool { return k.localDir != "" }

// namesTwoSources reports flags that ask for more than one knowledge base.
func (s source) namesTwoSources() bool {
	return (s.demo && s.localDir != "") || (s.hasStore() && s.Sources != config.Sources{})
}

// session is an open knowledge base. Whatever its kind, commands see one kb.KB over one api.Client.
type session struct {
	kb       *kb.KB
	settings config.Settings
	// title says which knowledge base this is.
	title string
	// hasSettings is false where the settings are only a stand-in, which no user gave.
	hasSettings bool
	// journalDir keeps the record of metadata changes, and syncDir those of sync.
	journalDir, syncDir string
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

// openOrUseSample opens the knowledge base, or the sample for a user who has no settings at all.
func (c *call) openOrUseSample(ctx context.Context) error {
	_, err := c.open(ctx)
	if nothingSet(err) {
		c.console.Note("No settings were found (UNIQUE_USER_ID, UNIQUE_COMPANY_ID), so this is the sample, as with --demo.")
		c.demo = true
		_, err = c.open(ctx)
	}
	return err
}

// checkSourceOpens fails at the start for wrong settings. It leaves a directory's
// indexing to the first tool call, because a client waits only briefly for a server to start.
func (c *call) checkSourceOpens(ctx context.Context) error {
	if c.localDir == "" {
		_, err := c.open(ctx)
		return err
	}
	if _, err := os.ReadDir(localPath(c.localDir)); err != nil {
		return fmt.Errorf("--local needs a directory that can be read: %w", err)
	}
	return nil
}

func (a *app) closeSession() {
	if a.session != nil {
		a.session.kb.Close()
	}
	if a.session != nil && a.session.store != nil {
		_ = a.session.store.Close() // every write is on disk already
	}
}

func (c *call) openSession(ctx context.Context) (s *session, err error) {
	s = &session{settings: config.Settings{Base: "http://embedded.invalid" + server.BasePath, UserID: local.UserID, CompanyID: local.CompanyID}}
	options := kb.Options{Progress: c.console.Progress, Note: c.console.NoteOnce}
	client := api.Options{
		Timeout: c.timeout, UserAgent: "unique-cli/" + c.version,
		Log: c.log,
		Waiting: func(note string) {
			c.paced.Store(true)
			c.console.NoteAboveProgress(note)
		},
	}
	switch {
	case c.demo:
		s.title = "the built-in sample"
		s.journalDir = demoJournalDir()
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
		s.hasSettings = true
		client.ChatFiles = scope.ChatFiles
		options.Cache = usableCache(s.settings)
		options.Cache.Scope = c.scope.Name()
		s.journalDir = below(disk.StateDir, "journal", identity(s.settings), c.scope.LastingName())
		s.syncDir = below(disk.StateDir, "sync", identity(s.settings), c.scope.LastingName())
	}
	if err != nil {
		return nil, err
	}
	if client.RootCAs, err = s.settings.RootCAs(); err != nil {
		return nil, err
	}
	settings := s.settings
	client.MaxRate = func() int { return c.rateFor(settings) }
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

// journalDirs adds the folders in which an earlier release kept this scope's journals.
func (c *call) journalDirs() []string {
	dirs := []string{c.session.journalDir}
	for _, name := range c.scope.FormerNames() {
		dirs = append(dirs, below(disk.StateDir, "journal", identity(c.session.settings), name))
	}
	return dirs
}

// loadScope reads the task's scope once for each command. It applies to a server only.
func (c *call) loadScope() (err error) {
	if c.hasStore() {
		c.scope = nil
	} else if !c.scopeLoaded {
		c.scope, err = scope.Load()
		c.scopeLoaded = err == nil
	}
	return err
}

// loadSettings gives the server's settings, with the command line's on top.
func (c *call) loadSettings() (config.Settings, error) {
	if c.settings == nil {
		c.settings = sync.OnceValues(func() (config.Settings, error) { return config.Load(c.Sources, os.Getenv) })
	}
	settings, err := c.settings()
	settings.CAFile = localPath(cmp.Or(c.caFile, settings.CAFile))
	return settings, err
}

// defaultMaxAge is how long a cached snapshot is used, unless a flag says otherwise.
func (c *call) defaultMaxAge() time.Duration {
	var settings config.Settings
	if c.session != nil {
		settings = c.session.settings
	} else if c.hasSettings() {
		settings, _ = c.loadSettings() // opening the source reports what is wrong
	}
	return settings.SnapshotAge()
}

// cacheDir is where this source's cache is. The sample has none.
func (c *call) cacheDir() (string, error) {
	top, err := disk.CacheDir()
	switch {
	case err != nil || c.demo:
		return "", err
	case c.localDir != "":
		index, _, err := mirror.IndexDir(top, localPath(c.localDir))
		return index, err
	}
	settings, err := c.loadSettings()
	return cacheFor(settings).Dir, err
}

// rateFor gives the most requests a minute for the running command, or 0 for no limit.
func (a *app) rateFor(settings config.Settings) int {
	if flag := a.rateFlag.Load(); flag != nil {
		settings.MaxRate = cmp.Or(*flag, settings.MaxRate)
	}
	rate := settings.RequestsPerMinute()
	if rate > 0 {
		a.paced.Store(true)
	}
	return rate
}

func (a *app) log(line string) {
	if a.verbose.Load() {
		a.console.Note(line)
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
