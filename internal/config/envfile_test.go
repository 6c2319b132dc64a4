package config

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func loadLines(t *testing.T, lines string, environment env) (Settings, error) {
	t.Helper()
	withProfiles(t, "")
	return Load(withEnvFile(t, "UNIQUE_USER_ID=u\nUNIQUE_COMPANY_ID=c\n"+lines), environment.get)
}

func TestAValueArrivesWhole(t *testing.T) {
	for lines, want := range map[string]string{
		`UNIQUE_API_KEY='ab$CD9xy'`:               "ab$CD9xy",
		`UNIQUE_API_KEY=ab\$CD9xy`:                "ab$CD9xy",
		`UNIQUE_API_KEY="ab\$CD\"x\\y\z"`:         `ab$CD"x\y\z`,
		`UNIQUE_API_KEY=ab$cd$$`:                  "ab$cd$$",
		`UNIQUE_API_KEY=#ab#cd==`:                 "#ab#cd==",
		`UNIQUE_API_KEY=ab # one # two`:           "ab",
		`UNIQUE_API_KEY="ab #cd" # it's a note`:   "ab #cd",
		`UNIQUE_API_KEY= # none`:                  "",
		"export\tUNIQUE_API_KEY = ab \r\n":        "ab",
		"# Z\xfcrich\nUNIQUE_API_KEY=\x93ab\x94":  "ab",
		`UNIQUE_API_KEY: ab`:                      "ab",
		`A="1" UNIQUE_API_KEY="ab"`:               "ab",
		`UNIQUE_API_KEY=${VAULT}`:                 "from$VAULT",
		`UNIQUE_API_KEY="$VAULT"`:                 "from$VAULT",
		"VAULT=x\nUNIQUE_API_KEY=a${VAULT}$VAULT": "axx",
		"PASSWORD=a$UNSET\nUNIQUE_API_KEY=ab":     "ab",
		"TEXT=\"two\nlines\"\nUNIQUE_API_KEY=ab":  "ab",
	} {
		got, err := loadLines(t, lines, env{"VAULT": "from$VAULT"})
		require.NoError(t, err, lines)
		assert.Equal(t, want, got.Key, lines)
	}
}

func TestAnUnclearValueIsRefusedAndNotShown(t *testing.T) {
	for lines, want := range map[string]string{
		`UNIQUE_API_KEY=ukey_ab$S3CRETxy`:                             "line 3: UNIQUE_API_KEY holds a $",
		`UNIQUE_APP_KEY="ukey_ab${S3CRET}"`:                           "single quotes",
		"UNIQUE_API_KEY=S3CRET\xfc":                                   "save the file as UTF-8",
		`UNIQUE_API_KEY=$S3CRET`:                                      "single quotes",
		`UNIQUE_API_KEY=S3CRET$HOME`:                                  "single quotes",
		`UNIQUE_APP_ID=S3CRET$1`:                                      "UNIQUE_APP_ID holds a $",
		`UNIQUE_API_KEY=ab${S3CRET`:                                   "${NAME}",
		`UNIQUE_API_KEY=$(cat S3CRET)`:                                "commands are not run",
		`UNIQUE_API_KEY= #S3CRET`:                                     "may begin a comment",
		`UNIQUE_API_KEY="ab"S3CRET==`:                                 "line 3 has text after a closing quote",
		"\n# note\nS3CRET":                                            "line 5 is not NAME=value",
		"A=a$S3CRET\nUNIQUE_API_KEY=${A}":                             "line 4: UNIQUE_API_KEY uses the value of line 3",
		`UNIQUE_API_BASE=${STAGING_URL}/public`:                       "uses STAGING_URL, which is set neither",
		"UNIQUE_API_BASE=":                                            "line 3: UNIQUE_API_BASE is empty",
		"A=\nUNIQUE_API_BASE_URL=\"${A}/\"":                           "UNIQUE_API_BASE_URL is empty",
		"A=" + strings.Repeat("x", 1<<19) + "\nUNIQUE_API_KEY=$A$A$A": "limit of 1 MiB",
	} {
		_, err := loadLines(t, lines, env{"HOME": "/home/u"})
		require.ErrorContains(t, err, want, "%.50s", lines)
		assert.NotContains(t, err.Error(), "S3CRET")
	}
}

func TestAnEmptyAddressSendsTheFilesKeyNowhere(t *testing.T) {
	other := env{"UNIQUE_API_BASE": "http://127.0.0.1:2"}
	_, err := loadLines(t, "UNIQUE_API_BASE=\nUNIQUE_API_KEY=k", other)
	require.ErrorContains(t, err, "UNIQUE_API_BASE is empty")

	got, err := loadLines(t, "UNIQUE_API_BASE=\nUNIQUE_API_KEY=", other)
	require.NoError(t, err)
	assert.Equal(t, "http://127.0.0.1:2", got.Base)
}
