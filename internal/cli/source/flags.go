// Package source opens a knowledge base: a server, the sample, or a directory.
package source

import (
	"errors"
	"time"

	"github.com/spf13/pflag"

	"unique-cli/internal/config"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/text/textfile"
)

// Flags say which knowledge base to open. A shell keeps those that it started with.
// Only this package tells the kinds of source apart. Others ask for the property that they depend on.
type Flags struct {
	config.Sources
	demo     bool
	localDir string
	caFile   string
	// convert and encoding say how the embedded knowledge base reads documents.
	convert  bool
	encoding string
	Timeout  time.Duration
}

// AddTo adds all but --timeout. The values in f are the defaults.
func (f *Flags) AddTo(flags *pflag.FlagSet) {
	flags.BoolVar(&f.demo, "demo", f.demo, "use the built-in sample knowledge base")
	flags.Lookup("demo").DefValue = "false" // for the help at a prompt that was started with it
	flags.StringVar(&f.localDir, "local", f.localDir, "use the documents in `DIR` as a read-only knowledge base")
	flags.BoolVar(&f.convert, "convert", f.convert, "with --local or serve, read old Office files with LibreOffice, and scans with Tesseract")
	flags.StringVar(&f.encoding, "encoding", f.encoding, "with --local or serve, the code page of text that is not Unicode, as a `NAME` such as windows-1251")
	flags.StringVar(&f.EnvFile, "env-file", f.EnvFile, "read the settings from `FILE`")
	flags.StringVar(&f.Profile, "profile", f.Profile, "use the saved settings `NAME`")
	flags.StringVar(&f.caFile, "ca-file", f.caFile, "also trust the certificate authorities in `FILE` (PEM or DER)")
}

// Check refuses flags that contradict each other. readsDocuments is set if the command itself reads documents, whatever the source.
func (f Flags) Check(readsDocuments bool) error {
	switch {
	case (f.demo && f.localDir != "") || (f.HasStore() && f.Sources != config.Sources{}):
		return errors.New("choose one source: --demo, --local, or a server from --profile or --env-file")
	case f.Timeout <= 0:
		return errors.New("--timeout must be more than 0")
	case (f.convert || f.encoding != "") && !f.HasStore() && !readsDocuments:
		return errors.New("--convert and --encoding go with --local, --demo, serve or --unindexed: a server reads its documents itself")
	}
	_, err := textfile.Encoding(f.encoding)
	return err
}

// HasSettings reports whether the source is reached with an address and credentials.
func (f Flags) HasSettings() bool { return !f.demo && f.localDir == "" }

// HasStore reports whether this process keeps and reads the documents itself.
func (f Flags) HasStore() bool { return f.demo || f.localDir != "" }

// Directory is where the documents lie as plain files on this machine, or "" if they do not.
func (f Flags) Directory() string {
	if f.localDir == "" {
		return ""
	}
	return localfiles.ExpandHome(f.localDir)
}

// HoldsCacheOpen reports whether an open session keeps a file in its cache folder open.
func (f Flags) HoldsCacheOpen() bool { return f.localDir != "" }
