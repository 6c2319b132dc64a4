package config

import (
	"fmt"
	"strings"

	"github.com/joho/godotenv"

	"unique-cli/internal/textfile"
)

const maxSettingsSize = 1 << 20

func readEnvFile(path string) (Settings, error) {
	text, err := textfile.ReadFile(path, maxSettingsSize)
	if err != nil {
		return Settings{}, fmt.Errorf("--env-file: %w", err)
	}
	variables, err := godotenv.Unmarshal(text.Content)
	if err != nil {
		// The library's message quotes the file, secrets included.
		return Settings{}, fmt.Errorf("--env-file: %s: line %d is not NAME=value, or lacks a closing quote", path, firstBadLine(text.Content))
	}
	settings := fromVariables(func(name string) string { return variables[name] })
	if settings == (Settings{}) {
		return Settings{}, fmt.Errorf("--env-file: %s sets none of the UNIQUE_ variables", path)
	}
	return settings, nil
}

func firstBadLine(content string) int {
	number := 0
	for line := range strings.Lines(content) {
		number++
		if _, err := godotenv.Unmarshal(line); err != nil {
			break
		}
	}
	return number
}
