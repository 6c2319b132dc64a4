package source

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
	"unique-cli/internal/cli/output"
	"unique-cli/internal/config"
	"unique-cli/internal/disk"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/scope"
	"unique-cli/internal/local"
	"unique-cli/internal/local/mirror"
	"unique-cli/internal/local/server"
)

// Session is an open knowledge base. Whatever its kind, commands see one kb.KB over one api.Client.
type Session struct {
	KB       *kb.KB
	Settings config.Settings
	// Title says which knowledge base this is.
	Title string
	// HasSettings is false where the settings are only a stand-in, which no user gave.
	HasSettings bool
	// JournalDir keeps the record of metadata changes, and SyncDir those of sync.
	JournalDir, SyncDir string
	// Store is nil for a server.
	Store *local.Store
	// Refresh brings the store up to date with the directory that it mirrors. It is nil for any other source.
	Refresh func(context.Context) error
	// Guard is nil without a task's scope, and scopeName tells when that has changed.
	Guard     *scope.Guard
	scopeName string
	// refreshedFor is the last command that the store was brought up to date for.
	refreshedFor *Opener
}

// Opener opens the source for one command, at its first need.
type Opener struct {
	*Flags
	// Offline is the --offline of the commands that have it.
	Offline bool
	// Scope is nil unless the current directory limits the task. LoadScope sets it.
	Scope       *scope.Scope
	scopeLoaded bool
	keeper      *Keeper
	// settings reads them only once, since --env-file may be a pipe.
	settings func() (config.Settings, error)
}

// NewOpener does not look at the flags yet, so they may be parsed later.
func (k *Keeper) NewOpener(flags *Flags) *Opener { return &Opener{Flags: flags, keeper: k} }

// Session is nil until this command, or an earlier one of the same shell, has opened the source.
func (o *Opener) Session() *Session { return o.keeper.session }

// SpeakTo sends the notes and the progress of the sessions that are opened from now on to another console.
func (o *Opener) SpeakTo(console *output.Console) { o.keeper.Console = console }

// OpenAnew is Open for a request that counts as a command of its own, as an MCP tool call does.
// inUse is set while an earlier request still works on the session.
func (o *Opener) OpenAnew(ctx context.Context, inUse bool) (*kb.KB, error) {
	// An open store says only once what is wrong with a file, and the next request may belong to another conversation.
	if o.HasStore() && !inUse {
		o.keeper.Close()
	}
	return o.keeper.NewOpener(o.Flags).Open(ctx)
}

// Open gives the knowledge base, and opens it at the first need.
func (o *Opener) Open(ctx context.Context) (*kb.KB, error) {
	if err := o.LoadScope(); err != nil {
		return nil, err
	}
	// The platform may give a running program its next task.
	if o.keeper.session == nil || o.keeper.session.scopeName != o.Scope.Name() {
		s, err := o.openSession(ctx)
		if err != nil {
			return nil, err
		}
		s.refreshedFor = o
		o.keeper.session = s
	}
	if s := o.keeper.session; s.refreshedFor != o {
		s.refreshedFor = o
		s.Guard.Forget()
		if s.Refresh != nil {
			return s.KB, s.Refresh(ctx)
		}
	}
	if o.Offline && o.keeper.session.Store == nil && usableCache(o.keeper.session.Settings).Dir == "" {
		return nil, errors.New("--offline needs a cached snapshot, and there is no folder to keep one in: set HOME or XDG_CACHE_HOME")
	}
	return o.keeper.session.KB, nil
}

// OpenOrUseSample opens the knowledge base, or the sample for a user who has no settings at all.
func (o *Opener) OpenOrUseSample(ctx context.Context) error {
	_, err := o.Open(ctx)
	if nothingSet(err) {
		o.keeper.Console.Note("No settings were found (UNIQUE_USER_ID, UNIQUE_COMPANY_ID), so this is the sample, as with --demo.")
		o.demo = true
		_, err = o.Open(ctx)
	}
	return err
}

// CheckOpens fails at the start for wrong settings. It leaves a directory's
// indexing to the first tool call, because a client waits only briefly for a server to start.
func (o *Opener) CheckOpens(ctx context.Context) error {
	if o.localDir == "" {
		_, err := o.Open(ctx)
		return err
	}
	if _, err := os.ReadDir(localfiles.ExpandHome(o.localDir)); err != nil {
		return fmt.Errorf("--local needs a directory that can be read: %w", err)
	}
	return nil
}

func (o *Opener) openSession(ctx context.Context) (s *Session, err error) {
	s = &Session{Settings: config.Settings{Base: "http://embedded.invalid" + server.BasePath, UserID: local.UserID, CompanyID: local.CompanyID}}
	options := kb.Options{Progress: o.keeper.Console.Progress, Note: o.keeper.Console.NoteOnce}
	client := api.Options{
		Timeout: o.Timeout, UserAgent: "unique-cli/" + o.keeper.Version,
		Log: o.keeper.log,
		Waiting: func(note string) {
			o.keeper.paced.Store(true)
			o.keeper.Console.NoteAboveProgress(note)
		},
	}
	switch {
	case o.demo:
		s.Title = "the built-in sample"
		s.JournalDir = demoJournalDir()
		s.SyncDir = demoSyncDir()
		s.Store, err = o.openDemo(ctx)
	case o.localDir != "":
		s.Title = "the directory " + o.localDir + " (read-only)"
		options.LooseFiles = true
		options.ReadOnly = local.ErrReadOnly
		s.SyncDir = mirrorSyncDir(localfiles.ExpandHome(o.localDir))
		m, err := o.openMirror(ctx)
		if err != nil {
			return nil, err
		}
		s.Store = m.Store
		s.Refresh = m.Refresh
		options.Unreadable = m.Unreadable
	default:
		s.Settings, err = o.LoadSettings()
		s.Title = s.Settings.Base
		s.HasSettings = true
		client.ChatFiles = scope.ChatFiles
		options.Cache = usableCache(s.Settings)
		options.Cache.Scope = o.Scope.Name()
		s.JournalDir = below(disk.StateDir, "journal", identity(s.Settings), o.Scope.LastingName())
		s.SyncDir = below(disk.StateDir, "sync", identity(s.Settings), o.Scope.LastingName())
	}
	if err != nil {
		return nil, err
	}
	if client.RootCAs, err = s.Settings.RootCAs(); err != nil {
		return nil, err
	}
	settings := s.Settings
	client.MaxRate = func() int { return o.keeper.rateFor(settings) }
	if s.Store != nil {
		options.PathsNeverLag = true
		client.Transport = server.Transport{Handler: server.InProcess(s.Store, o.ModelOptions())}
	}
	var platform api.Platform = api.New(s.Settings, client)
	if o.Scope != nil {
		s.Guard = scope.NewGuard(platform, o.Scope)
		s.scopeName = o.Scope.Name()
		options.Guard = s.Guard
		platform = s.Guard
	}
	s.KB = kb.New(platform, options)
	return s, nil
}

// LoadScope reads the task's scope once for each command. It applies to a server only.
func (o *Opener) LoadScope() (err error) {
	if o.HasStore() {
		o.Scope = nil
	} else if !o.scopeLoaded {
		o.Scope, err = scope.Load()
		o.scopeLoaded = err == nil
	}
	return err
}

// LoadSettings gives the server's settings, with the command line's on top.
func (o *Opener) LoadSettings() (config.Settings, error) {
	if o.settings == nil {
		o.settings = sync.OnceValues(func() (config.Settings, error) { return config.Load(o.Sources, os.Getenv) })
	}
	settings, err := o.settings()
	settings.CAFile = localfiles.ExpandHome(cmp.Or(o.caFile, settings.CAFile))
	return settings, err
}

// DefaultMaxAge is how long a cached snapshot is used, unless a flag says otherwise.
func (o *Opener) DefaultMaxAge() time.Duration {
	var settings config.Settings
	if o.keeper.session != nil {
		settings = o.keeper.session.Settings
	} else if o.HasSettings() {
		settings, _ = o.LoadSettings() // opening the source reports what is wrong
	}
	return settings.SnapshotAge()
}

func (o *Opener) openDemo(ctx context.Context) (*local.Store, error) {
	dir, err := disk.StateDir()
	if err != nil {
		return nil, err
	}
	return local.Demo(ctx, filepath.Join(dir, "demo"), o.StoreOptions())
}

func (o *Opener) openMirror(ctx context.Context) (*mirror.Mirror, error) {
	dir, err := disk.CacheDir()
	if err != nil {
		return nil, err
	}
	return mirror.Open(ctx, localfiles.ExpandHome(o.localDir), dir, o.StoreOptions())
}

func nothingSet(err error) bool {
	missing, ok := errors.AsType[*config.MissingError](err)
	return ok && missing.NothingSet
}
