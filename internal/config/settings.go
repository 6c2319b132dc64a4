// Package config finds the server's address and the credentials: in the
// environment, an env file, or a named profile.
package config

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/url"
	"strings"
	"unicode"
)

// DefaultBase is the vendor's public gateway.
const DefaultBase = "https://gateway.unique.app/public/chat-gen2"

const (
	baseVariable = "UNIQUE_API_BASE"
	// toolkitBaseVariable is the name in the vendor's toolkit, where it often holds a bare host.
	toolkitBaseVariable = "UNIQUE_API_BASE_URL"
	caFileVariable      = "UNIQUE_CA_FILE"
)

// Settings say which server to talk to, and as whom.
type Settings struct {
	Base      string `yaml:"api_base"`
	UserID    string `yaml:"user_id"`
	CompanyID string `yaml:"company_id"`
	AppID     string `yaml:"app_id,omitempty"`
	Key       string `yaml:"api_key,omitempty"`
	UploadURL string `yaml:"upload_url,omitempty"`
	// CAFile holds certificate authorities to trust beside the system's.
	CAFile string `yaml:"ca_file,omitempty"`
	// WebURL is the address of the web app. Read it with WebApp.
	WebURL string `yaml:"web_url,omitempty"`
	// MaxAge and MaxRate are as the user wrote them. Read them with SnapshotAge and RequestsPerMinute.
	MaxAge  string `yaml:"max_age,omitempty"`
	MaxRate string `yaml:"max_rate,omitempty"`
}

// WebApp gives the address that links start with, or "". It is checked only here, so a wrong one stops nothing else.
func (s Settings) WebApp() (string, error) {
	address := cleanURL(s.WebURL)
	if err := validateURL(address); err != nil && address != "" {
		return "", fmt.Errorf("UNIQUE_WEB_URL %w", err)
	}
	return address, nil
}

// Sources are the places that the command line names.
type Sources struct {
	EnvFile string
	Profile string
}

// MissingError lists the required variables that no source gave.
type MissingError struct {
	Variables []string
	// NothingSet is true on a first run, and false when only some settings are missing.
	NothingSet bool
}

func (e *MissingError) Error() string {
	return "missing settings: " + strings.Join(e.Variables, ", ")
}

// Advice says what to do.
func (e *MissingError) Advice() []string {
	return []string{
		"Set them in the environment, or use --env-file FILE or --profile NAME.",
		"To try unique-cli without an account, add --demo, or --local DIR for your own files.",
	}
}

// Load merges the sources. A flag beats the environment, which beats the default profile.
func Load(from Sources, getenv func(string) string) (Settings, error) {
	file := &envFile{}
	var inFile Settings
	var err error
	if from.EnvFile != "" {
		if file, err = readEnvFile(from.EnvFile, getenv); err != nil {
			return Settings{}, err
		}
		if inFile, err = file.settings(); err != nil {
			return Settings{}, err
		}
	}
	environment := FromVariables(getenv)
	settings, err := mergeWithProfile(from.Profile, inFile, environment)
	if err != nil {
		return Settings{}, err
	}
	// An address left empty must not send the file's key elsewhere, nor any key to the default server.
	if settings.Base == "" || (inFile.Base == "" && inFile.Key != "") {
		if err := file.refuseEmptyBase(); err != nil {
			return Settings{}, err
		}
	}
	if err := settings.requireIdentity(); err != nil {
		return Settings{}, err
	}
	settings.Base = cmp.Or(settings.Base, DefaultBase)
	// The environment's authorities belong to the machine, so they serve for any server.
	settings.CAFile = cmp.Or(settings.CAFile, environment.CAFile)
	return settings, settings.validate()
}

// mergeWithProfile adds the named profile, or else the default one.
func mergeWithProfile(name string, inFile, environment Settings) (Settings, error) {
	given := merge(inFile, environment)
	profiles, err := LoadProfiles()
	if _, unreadable := errors.AsType[*fs.PathError](err); unreadable && name == "" {
		// Without an address we stop: the default profile may name another server than the default one.
		if given.Base == "" || given.requireIdentity() != nil {
			return Settings{}, fmt.Errorf("the profiles cannot be read (%w): to go without them, set UNIQUE_API_BASE, UNIQUE_USER_ID and UNIQUE_COMPANY_ID", err)
		}
		return given, nil
	}
	if err != nil {
		return Settings{}, err
	}
	switch {
	case name != "":
		profile, err := profiles.Get(name)
		return merge(inFile, profile, environment), err
	case profiles.Default != "":
		profile, err := profiles.Get(profiles.Default)
		return merge(inFile, environment, profile), err
	}
	return given, nil
}

// merge takes each setting from the first layer that has it. What was given
// for one server is never sent to another.
func merge(layers ...Settings) Settings {
	var s Settings
	for _, layer := range layers {
		s.Base = cmp.Or(s.Base, layer.Base)
		s.UserID = cmp.Or(s.UserID, layer.UserID)
		s.CompanyID = cmp.Or(s.CompanyID, layer.CompanyID)
		if layer.Base == "" || layer.Base == s.Base {
			s.AppID = cmp.Or(s.AppID, layer.AppID)
			s.Key = cmp.Or(s.Key, layer.Key)
			s.CAFile = cmp.Or(s.CAFile, layer.CAFile)
			s.UploadURL = cmp.Or(s.UploadURL, layer.UploadURL)
			s.WebURL = cmp.Or(s.WebURL, layer.WebURL)
			s.MaxAge = cmp.Or(s.MaxAge, layer.MaxAge)
			s.MaxRate = cmp.Or(s.MaxRate, layer.MaxRate)
		}
	}
	return s
}

// FromVariables reads the settings that variables give, and checks nothing.
func FromVariables(get func(string) string) Settings {
	value := func(name string) string { return clean(get(name)) }
	return Settings{
		Base:      cmp.Or(cleanURL(get(baseVariable)), withToolkitPath(cleanURL(get(toolkitBaseVariable)))),
		UserID:    cmp.Or(value("UNIQUE_USER_ID"), value("UNIQUE_AUTH_USER_ID")),
		CompanyID: cmp.Or(value("UNIQUE_COMPANY_ID"), value("UNIQUE_AUTH_COMPANY_ID")),
		AppID:     value("UNIQUE_APP_ID"),
		Key:       cmp.Or(value("UNIQUE_API_KEY"), value("UNIQUE_APP_KEY")),
		CAFile:    value(caFileVariable),
		UploadURL: cleanURL(get("INGESTION_UPLOAD_API_URL_INTERNAL")),
		WebURL:    cleanURL(get("UNIQUE_WEB_URL")),
		MaxAge:    value("UNIQUE_MAX_AGE"),
		MaxRate:   value("UNIQUE_MAX_RATE"),
	}
}

func clean(value string) string {
	return strings.TrimFunc(value, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`"'“”‘’`, r) })
}

func cleanURL(value string) string { return strings.TrimRight(clean(value), "/") }

// withToolkitPath completes a bare host as the vendor's toolkit does.
func withToolkitPath(base string) string {
	// rootServicePort is where the vendor's API service, which has no prefix, runs on a developer's machine.
	const rootServicePort = "8096"
	u, err := url.Parse(base)
	if err != nil || u.Host == "" || u.Path != "" {
		return base
	}
	host := strings.ToLower(u.Hostname())
	onThisMachine := strings.Contains(host, "localhost") || net.ParseIP(host).IsLoopback()
	switch {
	case strings.Contains(host, "unique-api"), onThisMachine && u.Port() == rootServicePort:
		return base
	case onThisMachine, strings.Contains(host+".", ".svc."), strings.Contains(host, "svc.cluster.local"):
		return base + "/public"
	case strings.Contains(host, "gateway.unique"), strings.Contains(host, "gateway.qa.unique"):
		return base + "/public/chat-gen2"
	}
	return base + "/public/chat"
}

func (s Settings) requireIdentity() error {
	missing := MissingError{NothingSet: s == Settings{CAFile: s.CAFile, WebURL: s.WebURL, MaxAge: s.MaxAge, MaxRate: s.MaxRate}}
	if s.UserID == "" {
		missing.Variables = append(missing.Variables, "UNIQUE_USER_ID")
	}
	if s.CompanyID == "" {
		missing.Variables = append(missing.Variables, "UNIQUE_COMPANY_ID")
	}
	if missing.Variables != nil {
		return &missing
	}
	return nil
}

// validate never quotes a value: a secret may have been put in the wrong variable.
func (s Settings) validate() error {
	for _, header := range []struct{ variable, value string }{
		{"UNIQUE_USER_ID", s.UserID}, {"UNIQUE_COMPANY_ID", s.CompanyID}, {"UNIQUE_APP_ID", s.AppID}, {"UNIQUE_API_KEY", s.Key},
	} {
		if strings.ContainsFunc(header.value, unicode.IsControl) {
			return fmt.Errorf("%s holds a line break or another control character", header.variable)
		}
	}
	if err := validateURL(s.Base); err != nil {
		return fmt.Errorf("UNIQUE_API_BASE %w", err)
	}
	if err := validateURL(s.UploadURL); err != nil && s.UploadURL != "" {
		return fmt.Errorf("INGESTION_UPLOAD_API_URL_INTERNAL %w", err)
	}
	return s.validateLimits()
}

func validateURL(address string) error {
	u, err := url.Parse(address)
	switch {
	case err != nil || u.Host == "" || (u.Scheme != "http" && u.Scheme != "https"):
		return errors.New("is not an address that starts with https:// or http://")
	case u.User != nil || u.RawQuery != "" || u.Fragment != "":
		return errors.New("must not hold a password, a query or a fragment")
	}
	return nil
}
