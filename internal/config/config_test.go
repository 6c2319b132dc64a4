package config

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/disk"
)

type env map[string]string

func (e env) get(name string) string { return e[name] }

func withProfiles(t *testing.T, content string) {
	t.Helper()
	t.Setenv("XDG_CONFIG_HOME", t.TempDir())
	path, err := ProfilesPath()
	require.NoError(t, err)
	require.NoError(t, disk.WriteBytes(path, []byte(content)))
}

func withEnvFile(t *testing.T, content string) Sources {
	t.Helper()
	path := filepath.Join(t.TempDir(), "unique.env")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return Sources{EnvFile: path}
}

// Later releases must still read this text.
const version1 = `version: 1
default: work
profiles:
    work:
        api_base: http://127.0.0.1:1/work
        user_id: work-user
        company_id: work-company
        api_key: work-key
`

func TestPrecedence(t *testing.T) {
	withProfiles(t, version1)
	environment := env{"UNIQUE_USER_ID": "env-user"}
	for want, sources := range map[string]Sources{
		"env-user":  {},
		"work-user": {Profile: "work"},
		"file-user": withEnvFile(t, "\xef\xbb\xbfexport UNIQUE_USER_ID=\"file-user\"\r\n# note\r\n"),
	} {
		got, err := Load(sources, environment.get)
		require.NoError(t, err)
		assert.Equal(t, Settings{Base: "http://127.0.0.1:1/work", UserID: want, CompanyID: "work-company", Key: "work-key"}, got)
	}
}

func TestProfilesAreOfVersion2OnlyWhileOneHasAWebApp(t *testing.T) {
	withProfiles(t, version1)
	saved := func(webURL string) string {
		require.NoError(t, UpdateProfiles(func(p *Profiles) error {
			work := p.Saved["work"]
			work.WebURL = webURL
			p.Saved["work"] = work
			return nil
		}))
		path, _ := ProfilesPath()
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		return string(data)
	}
	assert.Contains(t, saved("http://127.0.0.1:1/app"), "version: 2\n")
	got, err := Load(Sources{}, env{}.get)
	require.NoError(t, err)
	assert.Equal(t, "http://127.0.0.1:1/app", got.WebURL)
	got, err = Load(Sources{}, env{"UNIQUE_API_BASE": "http://127.0.0.1:2"}.get)
	require.NoError(t, err)
	assert.Empty(t, got.WebURL, "it belongs to the profile's server")
	assert.Equal(t, version1, saved(""))
}

func TestAProfilesKeyStaysWithItsServer(t *testing.T) {
	withProfiles(t, version1)
	got, err := Load(Sources{}, env{"UNIQUE_API_BASE": "http://127.0.0.1:2"}.get)
	require.NoError(t, err)
	assert.Empty(t, got.Key)
}

func TestAddresses(t *testing.T) {
	for _, c := range [][3]string{
		{"UNIQUE_API_BASE", ` "https://a.example/public/" `, "https://a.example/public"},
		{"UNIQUE_API_BASE", "http://localhost:1", "http://localhost:1"},
		{"UNIQUE_API_BASE_URL", "https://gateway.example/", "https://gateway.example/public/chat"},
		{"UNIQUE_API_BASE_URL", "https://bank.unique.example", "https://bank.unique.example/public/chat"},
		{"UNIQUE_API_BASE_URL", "https://bank.example:8096", "https://bank.example:8096/public/chat"},
		{"UNIQUE_API_BASE_URL", "https://Gateway.Unique.example/", "https://Gateway.Unique.example/public/chat-gen2"},
		{"UNIQUE_API_BASE_URL", "https://gateway.qa.unique.example", "https://gateway.qa.unique.example/public/chat-gen2"},
		{"UNIQUE_API_BASE_URL", "http://unique-api.ns.svc", "http://unique-api.ns.svc"},
		{"UNIQUE_API_BASE_URL", "http://localhost:8096", "http://localhost:8096"},
		{"UNIQUE_API_BASE_URL", "http://127.0.0.1:8096", "http://127.0.0.1:8096"},
		{"UNIQUE_API_BASE_URL", "http://127.0.0.1:8092", "http://127.0.0.1:8092/public"},
		{"UNIQUE_API_BASE_URL", "http://app.localhost", "http://app.localhost/public"},
		{"UNIQUE_API_BASE_URL", "http://gateway.unique.svc", "http://gateway.unique.svc/public"},
		{"UNIQUE_API_BASE_URL", "http://localhost:8092", "http://localhost:8092/public"},
		{"UNIQUE_API_BASE_URL", "http://chat.ns.svc.cluster.local", "http://chat.ns.svc.cluster.local/public"},
		{"UNIQUE_API_BASE_URL", "https://a.example/custom", "https://a.example/custom"},
	} {
		assert.Equal(t, c[2], FromVariables(env{c[0]: c[1]}.get).Base)
	}
}

func TestErrorsNameTheCauseAndNoSecret(t *testing.T) {
	withProfiles(t, "")
	_, err := Load(Sources{}, env{"UNIQUE_AUTH_USER_ID": "u"}.get)
	require.EqualError(t, err, "missing settings: UNIQUE_COMPANY_ID")

	_, err = Load(withEnvFile(t, "UNIQUE_USER_ID=u\nUNIQUE_API_KEY=\"s3cret\n"), env{}.get)
	require.ErrorContains(t, err, "line 2")
	assert.NotContains(t, err.Error(), "s3cret")

	_, err = Load(Sources{}, env{"UNIQUE_USER_ID": "u", "UNIQUE_COMPANY_ID": "c", "UNIQUE_API_BASE": "https://u:s3cret@a.example"}.get)
	require.EqualError(t, err, "UNIQUE_API_BASE must not hold a password, a query or a fragment")

	withProfiles(t, "profiles:\n  work: s3cret\n")
	_, err = LoadProfiles()
	require.ErrorContains(t, err, "line 2")
	assert.NotContains(t, err.Error(), "s3cret")

	withProfiles(t, "version: 4\nfuture: true\n")
	_, err = LoadProfiles()
	assert.ErrorContains(t, err, "needs a newer unique-cli")
}

func TestUnreadableProfilesNeverLeadToTheDefaultServer(t *testing.T) {
	t.Setenv("XDG_CONFIG_HOME", t.TempDir())
	path, err := ProfilesPath()
	require.NoError(t, err)
	require.NoError(t, disk.MakeDir(path))
	environment := env{"UNIQUE_USER_ID": "u", "UNIQUE_COMPANY_ID": "c", "UNIQUE_API_KEY": "k"}
	_, err = Load(Sources{}, environment.get)
	require.ErrorContains(t, err, "the profiles cannot be read")

	environment["UNIQUE_API_BASE"] = "http://127.0.0.1:1"
	_, err = Load(Sources{}, environment.get)
	require.NoError(t, err)
	_, err = Load(Sources{Profile: "work"}, environment.get)
	assert.ErrorContains(t, err, "profiles.yaml")
}
