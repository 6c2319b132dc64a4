// Command gendocs rewrites the command reference and the man pages. Run it at the top of the repository.
package main

import (
	"fmt"
	"os"

	"unique-cli/tools/manual"
)

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "gendocs:", err)
		os.Exit(1)
	}
}

func run() error {
	files, err := manual.Files()
	if err != nil {
		return err
	}
	if err := os.RemoveAll(manual.ManDir); err != nil {
		return err
	}
	if err := os.MkdirAll(manual.ManDir, 0o755); err != nil {
		return err
	}
	for path, content := range files {
		if err := os.WriteFile(path, content, 0o644); err != nil {
			return err
		}
	}
	return nil
}
