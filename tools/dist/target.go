package main

import "fmt"

// target is one version for one system and processor.
type target struct{ version, system, arch string }

func targets(version string) []target {
	var all []target
	for _, system := range []string{"linux", "darwin", "windows"} {
		for _, arch := range []string{"amd64", "arm64"} {
			all = append(all, target{version: version, system: system, arch: arch})
		}
	}
	return all
}

// name is also the top folder in the archive.
func (t target) name() string { return fmt.Sprintf("unique-cli_%s_%s_%s", t.version, t.system, t.arch) }

func (t target) binary() string {
	if t.system == "windows" {
		return "unique-cli.exe"
	}
	return "unique-cli"
}

func (t target) archive() string {
	if t.system == "windows" {
		return t.name() + ".zip"
	}
	return t.name() + ".tar.gz"
}

func (t target) hasDeb() bool { return t.system == "linux" }

func (t target) deb() string { return t.name() + ".deb" }
