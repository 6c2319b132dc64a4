package source

import (
	"errors"
	"os"

	"unique-cli/internal/api"
	"unique-cli/internal/config"
)

// WebApp gives the address that links start with, or "". The session must be open.
func (o *Opener) WebApp() (string, error) {
	switch {
	case o.HasSettings():
		return o.keeper.session.Settings.WebApp()
	case o.Directory() != "":
		return "", nil
	}
	return config.FromVariables(os.Getenv).WebApp()
}

// Link gives the address at which a person opens a file.
func (o *Opener) Link(file *api.File, webApp string) (string, error) {
	link, err := file.Link(webApp)
	if errors.Is(err, api.ErrNoWebApp) && o.Directory() != "" {
		err = errors.New("no web app shows the files of --local")
	}
	return link, err
}
