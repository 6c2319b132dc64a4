package cli

import (
	"encoding/json"
	"time"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/output"
)

const (
	// maxTemperature is the top of the range in OpenAI's API, whose options the platform takes.
	maxTemperature = 2
	// maxModelTimeout keeps the milliseconds well within the 32 bits of a server's timer.
	maxModelTimeout = 24 * time.Hour
)

// settingsFlags are those of every command that asks a model.
type settingsFlags struct {
	model       string
	temperature float64
	timeLimit   time.Duration
}

func (s *settingsFlags) addTo(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&s.model, "model", "", "the model's `NAME`, as 'models' lists it (default: the server's)")
	flags.Float64Var(&s.temperature, "temperature", 0, "how freely the model words its answer, a `NUMBER` from 0 to 2 (default: the server's)")
	durationFlag(flags, &s.timeLimit, "model-timeout", 0, "the time limit for the model's answer, a `TIME` such as 30s; --timeout is not sent to the server (default: the server's)")
	flags.Lookup("model-timeout").DefValue = "0" // the help leaves out this default, but would show "0s"
}

// checkModelSettings checks the flags, and gives only what the user asked for.
func checkModelSettings(cmd *cobra.Command, out *output.Printer, s settingsFlags) (api.ModelSettings, error) {
	settings := api.ModelSettings{Model: s.model, TimeLimitMS: s.timeLimit.Milliseconds()}
	given := cmd.Flags().Changed
	if given("temperature") {
		inRange := s.temperature >= 0 && s.temperature <= maxTemperature // false for NaN
		if !inRange {
			return settings, usagef("--temperature must be from 0 to %d, not %v", maxTemperature, s.temperature)
		}
		settings.Options.Temperature = &s.temperature
	}
	if given("model-timeout") && (s.timeLimit < time.Millisecond || s.timeLimit > maxModelTimeout) {
		return settings, usagef("--model-timeout must be from 1ms to 24h, not %s", s.timeLimit)
	}
	if given("timeout") && !given("model-timeout") && out.Terminal {
		out.Notef("a model may take several times --timeout; --model-timeout sets its time limit")
	}
	return settings, nil
}

// checkDebugInfo accepts "" for a flag that was not given.
func checkDebugInfo(text string) error {
	var object map[string]json.RawMessage
	if text != "" && (json.Unmarshal([]byte(text), &object) != nil || object == nil) {
		return usagef(`--debug-info must be a JSON object, such as '{"run": 7}'`)
	}
	return nil
}
