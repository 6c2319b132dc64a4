package config

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/gofrs/flock"
	"go.yaml.in/yaml/v3"

	"unique-cli/internal/disk"
	"unique-cli/internal/text/textfile"
)

// Version 2 adds web_url, and version 3 max_age and max_rate. A file is written
// in the lowest version that can hold it, so that older releases can read it.
const firstVersion, webURLVersion, limitsVersion = 1, 2, 3

// Profiles are the saved settings, by name.
type Profiles struct {
	Version int                 `yaml:"version"`
	Default string              `yaml:"default,omitempty"`
	Saved   map[string]Settings `yaml:"profiles"`
}

// ProfilesPath is the file that holds the profiles.
func ProfilesPath() (string, error) {
	dir, err := disk.ConfigDir()
	return filepath.Join(dir, "profiles.yaml"), err
}

// LoadProfiles reads the profiles. Without a file or a home folder there are none.
func LoadProfiles() (*Profiles, error) {
	profiles := &Profiles{Version: firstVersion}
	path, err := ProfilesPath()
	if err != nil {
		return profiles, nil //nolint:nilerr // the environment alone must work without HOME
	}
	text, err := textfile.ReadFile(path, maxSettingsSize)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) { // as with HOME=/dev/null
		return profiles, nil
	}
	if err != nil {
		return nil, err
	}
	decoder := yaml.NewDecoder(strings.NewReader(text.Content))
	decoder.KnownFields(true)
	err = decoder.Decode(profiles)
	if profiles.Version > limitsVersion {
		return nil, fmt.Errorf("%s has format version %d: it needs a newer unique-cli", path, profiles.Version)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("%s is not a valid profiles file%s", path, lineOf(err))
	}
	return profiles, nil
}

// lineOf keeps only the line number of a YAML error, whose text may quote a key.
func lineOf(err error) string {
	_, rest, _ := strings.Cut(err.Error(), "line ")
	var line int
	if _, err := fmt.Sscanf(rest, "%d", &line); err != nil {
		return ""
	}
	return fmt.Sprintf(": check the names, quotes and indentation near line %d", line)
}

// UpdateProfiles applies change and saves the result, one process at a time.
func UpdateProfiles(change func(*Profiles) error) error {
	path, err := ProfilesPath()
	if err != nil {
		return err
	}
	if err := disk.MakeDir(filepath.Dir(path)); err != nil {
		return err
	}
	lock := flock.New(path + ".lock")
	if err := lock.Lock(); err != nil {
		return err
	}
	defer lock.Close()
	profiles, err := LoadProfiles()
	if err != nil {
		return err
	}
	if profiles.Saved == nil {
		profiles.Saved = map[string]Settings{}
	}
	if err := change(profiles); err != nil {
		return err
	}
	profiles.Version = firstVersion
	for _, settings := range profiles.Saved {
		if settings.WebURL != "" {
			profiles.Version = max(profiles.Version, webURLVersion)
		}
		if settings.MaxAge != "" || settings.MaxRate != "" {
			profiles.Version = limitsVersion
		}
	}
	return disk.Write(path, func(w io.Writer) error { return yaml.NewEncoder(w).Encode(profiles) })
}

// Names lists the profiles in order.
func (p *Profiles) Names() []string { return slices.Sorted(maps.Keys(p.Saved)) }

// Get finds a profile. The result always has an address, so that merge sends its key to no other server.
func (p *Profiles) Get(name string) (Settings, error) {
	settings, ok := p.Saved[name]
	if !ok {
		if len(p.Saved) == 0 {
			return Settings{}, fmt.Errorf("no profile %q: create it with 'unique-cli profile save'", name)
		}
		return Settings{}, fmt.Errorf("no profile %q; you have: %s", name, strings.Join(p.Names(), ", "))
	}
	settings.Base = cmp.Or(cleanURL(settings.Base), DefaultBase)
	return settings, nil
}
