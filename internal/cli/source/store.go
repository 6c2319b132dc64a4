package source

import (
	"os"
	"sync"

	"unique-cli/internal/disk"
	"unique-cli/internal/extract"
	"unique-cli/internal/kb/indexed"
	"unique-cli/internal/local"
	"unique-cli/internal/local/server"
	"unique-cli/internal/progress"
	"unique-cli/internal/text/textfile"
)

// ModelOptions name the language model of an embedded knowledge base.
func (o *Opener) ModelOptions() server.ModelOptions {
	// The client waits five timeouts for a model. The model gets four, so that the client hears the cause and does not ask again.
	const timeoutsForModel = 4
	return server.ModelOptions{
		URL:       os.Getenv(server.ModelURLVariable),
		Name:      os.Getenv(server.ModelNameVariable),
		TimeLimit: timeoutsForModel * o.Timeout,
	}
}

func (o *Opener) readingOptions() extract.Options {
	codePage, _ := textfile.Encoding(o.encoding) // begin has checked it
	return extract.Options{EngineCache: below(disk.CacheDir, "pdf-engine"), Encoding: codePage, Convert: o.convert}
}

// Unindexed gives nil unless files without indexed text are to be read. It must be closed.
func (o *Opener) Unindexed(wanted bool) *indexed.Unindexed {
	if !wanted {
		return nil
	}
	return indexed.NewUnindexed(o.readingOptions())
}

// StoreOptions say how an embedded knowledge base reads documents, and where it reports.
func (o *Opener) StoreOptions() local.Options {
	// A prompt says once what is wrong with a file, not before every command.
	var said sync.Map
	return local.Options{
		Reading: o.readingOptions(),
		Log:     o.keeper.log,
		Note: func(text string) {
			if _, repeated := said.LoadOrStore(text, true); !repeated {
				o.keeper.Console.Note(text)
			}
		},
		Progress: func(done, total int) {
			o.keeper.Console.Progress(progress.Update{Doing: "Indexing", Done: int64(done), Total: int64(total)})
		},
	}
}
