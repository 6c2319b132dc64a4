package cli

import (
	"os"
	"sync"

	"github.com/spf13/cobra"

	"unique-cli/internal/disk"
	"unique-cli/internal/extract"
	"unique-cli/internal/kb/indexed"
	"unique-cli/internal/local"
	"unique-cli/internal/local/server"
	"unique-cli/internal/progress"
	"unique-cli/internal/text/textfile"
)

func (c *call) modelOptions() server.ModelOptions {
	// The client waits five timeouts for a model. The model gets four, so that the client hears the cause and does not ask again.
	const timeoutsForModel = 4
	return server.ModelOptions{
		URL:       os.Getenv(server.ModelURLVariable),
		Name:      os.Getenv(server.ModelNameVariable),
		TimeLimit: timeoutsForModel * c.timeout,
	}
}

func (c *call) readingOptions() extract.Options {
	codePage, _ := textfile.Encoding(c.encoding) // begin has checked it
	return extract.Options{EngineCache: below(disk.CacheDir, "pdf-engine"), Encoding: codePage, Convert: c.convert}
}

// unindexed gives nil unless files without indexed text are to be read. It must be closed.
func (c *call) unindexed(wanted bool) *indexed.Unindexed {
	if !wanted {
		return nil
	}
	return indexed.NewUnindexed(c.readingOptions())
}

func addUnindexed(cmd *cobra.Command, wanted *bool) {
	cmd.Flags().BoolVar(wanted, "unindexed", false, "download and read the files that have no indexed text, such as spreadsheets")
}

func (c *call) storeOptions() local.Options {
	// A prompt says once what is wrong with a file, not before every command.
	var said sync.Map
	return local.Options{
		Reading: c.readingOptions(),
		Log:     c.log,
		Note: func(text string) {
			if _, repeated := said.LoadOrStore(text, true); !repeated {
				c.console.Note(text)
			}
		},
		Progress: func(done, total int) {
			c.console.Progress(progress.Update{Doing: "Indexing", Done: int64(done), Total: int64(total)})
		},
	}
}
