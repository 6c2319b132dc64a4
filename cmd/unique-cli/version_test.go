package main

import (
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTheVersionIsTheTagOrTheCommit(t *testing.T) {
	const commit = "0123456789abcdef0123456789abcdef01234567"
	for _, c := range []struct{ name, stamped, module, commit, modified, want string }{
		{"stamped by make", "v2.0.0", "v1.0.0", commit, "true", "v2.0.0"},
		{"at a tag", "", "v1.2.0", commit, "false", "v1.2.0"},
		{"at a tag, with edits", "", "v1.2.0+dirty", commit, "true", "v1.2.0-dirty"},
		{"no tag", "", "v0.0.0-20260101000000-0123456789ab", commit, "false", "0123456789ab"},
		{"no tag, with edits", "", "v0.0.0-20260101000000-0123456789ab+dirty", commit, "true", "0123456789ab-dirty"},
		{"after a tag", "", "v1.2.1-0.20260101000000-0123456789ab", commit, "false", "0123456789ab"},
		{"a commit without a module version", "", "(devel)", commit, "false", "0123456789ab"},
		{"a short revision", "", "(devel)", "42", "false", "42"},
		{"installed as a module", "", "v1.2.0", "", "", "v1.2.0"},
		{"no Git", "", "(devel)", "", "", "dev"},
		{"built from a list of files", "", "", "", "", "dev"},
	} {
		info := &debug.BuildInfo{
			Main:     debug.Module{Version: c.module},
			Settings: []debug.BuildSetting{{Key: "vcs.revision", Value: c.commit}, {Key: "vcs.modified", Value: c.modified}},
		}
		assert.Equal(t, c.want, chooseVersion(c.stamped, func() (*debug.BuildInfo, bool) { return info, true }), c.name)
	}
	assert.Equal(t, "dev", chooseVersion("", func() (*debug.BuildInfo, bool) { return nil, false }))
}

// A stamped build skips this; any other pays it at each start.
func BenchmarkChooseVersion(b *testing.B) {
	for b.Loop() {
		chooseVersion("", debug.ReadBuildInfo)
	}
}
