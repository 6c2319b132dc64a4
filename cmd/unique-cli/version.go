package main

import (
	"runtime/debug"
	"strings"
)

const (
	// unknownVersion is for a build from a folder without Git, or with -buildvcs=false.
	unknownVersion = "dev"
	// commitDigits is what Go shows of a commit. The Makefile asks Git for as many.
	commitDigits = 12
)

// chooseVersion gives what the Makefile stamped, or else the tag or commit that go build noted.
func chooseVersion(stamped string, readBuildInfo func() (*debug.BuildInfo, bool)) string {
	if stamped != "" {
		return stamped
	}
	info, found := readBuildInfo()
	if !found {
		return unknownVersion
	}
	var commit, dirtyMark string
	for _, setting := range info.Settings {
		switch {
		case setting.Key == "vcs.revision":
			commit = setting.Value[:min(len(setting.Value), commitDigits)]
		case setting.Key == "vcs.modified" && setting.Value == "true":
			dirtyMark = "-dirty"
		}
	}
	module := strings.TrimSuffix(info.Main.Version, "+dirty")
	// For a commit without a tag, Go makes up a version that ends in the commit.
	isMadeUp := commit != "" && strings.HasSuffix(module, "-"+commit)
	switch {
	case strings.HasPrefix(module, "v") && !isMadeUp:
		return module + dirtyMark
	case commit != "":
		return commit + dirtyMark
	}
	return unknownVersion
}
