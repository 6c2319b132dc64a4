package cli

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"net"
	"net/url"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"unique-cli/internal/local"
	"unique-cli/internal/shell"
)

type serveOptions struct {
	dataDir   string
	address   string
	keyFile   string
	publicURL string
}

func (c *call) newServe() *cobra.Command {
	var o serveOptions
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Serve a local knowledge base to any Unique client",
		Long: `Serve a local knowledge base over HTTP, with the platform's routes, limits and traps:
a writable, durable one with --data, the sample with --demo, or a directory with --local.

The first five lines of output are the settings for a client. The key is generated,
unless UNIQUE_SERVE_KEY or --key-file gives one. It has no language model and no TLS.
Behind a TLS proxy, give the proxy's address with --public-url.`,
		Example: `  unique-cli serve --data ./kb > kb.env
  unique-cli --local ~/Documents serve --listen 127.0.0.1:0`,
		Args: takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if embedded := c.demo || c.localDir != ""; embedded == (o.dataDir != "") {
				return usagef("choose one thing to serve: --data DIR, --demo or --local DIR")
			}
			key, err := secret(o.keyFile, "UNIQUE_SERVE_KEY")
			if err != nil {
				return err
			}
			if key == "" {
				key = "ukey_" + strings.ToLower(rand.Text())
			}
			if strings.ContainsFunc(key, func(r rune) bool { return r <= ' ' || r > '~' }) {
				return usagef("the key must be one word of printable ASCII")
			}
			return c.serve(cmd.Context(), o, key)
		},
	}
	cmd.Flags().StringVar(&o.dataDir, "data", "", "keep the knowledge base in `DIR`, which is created if need be")
	cmd.Flags().StringVar(&o.address, "listen", "127.0.0.1:8092", "the `ADDRESS` to listen on; port 0 picks one")
	cmd.Flags().StringVar(&o.keyFile, "key-file", "", "read the key from `FILE`")
	cmd.Flags().StringVar(&o.publicURL, "public-url", "", "the `URL` at which clients reach this server through a proxy")
	return cmd
}

// apiBaseAt gives the address of the API below --public-url, or "" without that flag.
func apiBaseAt(publicURL string) (string, error) {
	if publicURL == "" {
		return "", nil
	}
	u, err := url.Parse(publicURL)
	if err != nil || u.Hostname() == "" || (u.Scheme != "http" && u.Scheme != "https") {
		return "", usagef("--public-url must be an address that starts with http:// or https://")
	}
	if u.User != nil || strings.ContainsAny(publicURL, "?#") {
		return "", usagef("--public-url takes a host and a path, without a user, a query or a fragment")
	}
	// People paste the API's whole address as readily as the proxy's.
	root := strings.TrimSuffix(strings.TrimRight(u.String(), "/"), local.BasePath)
	return root + local.BasePath, nil
}

func (c *call) serve(ctx context.Context, o serveOptions, key string) error {
	publicBase, err := apiBaseAt(o.publicURL)
	if err != nil {
		return err
	}
	socket, err := listen(ctx, o.address)
	if err != nil {
		return err
	}
	defer socket.Close()
	var store *local.Store
	if o.dataDir == "" {
		if _, err := c.open(ctx); err != nil {
			return err
		}
		store = c.session.store
	} else {
		if store, err = local.Open(ctx, localPath(o.dataDir), c.storeOptions()); err != nil {
			return err
		}
		defer store.Close()
	}
	at := *socket.Addr().(*net.TCPAddr)
	exposed := !at.IP.IsLoopback()
	if at.IP.IsUnspecified() {
		at.IP = net.IPv4(127, 0, 0, 1)
	}
	for _, setting := range [][2]string{
		{"API_BASE", cmp.Or(publicBase, fmt.Sprintf("http://%s%s", &at, local.BasePath))}, {"API_KEY", key},
		{"APP_ID", local.AppID}, {"USER_ID", local.UserID}, {"COMPANY_ID", local.CompanyID},
	} {
		c.out.Line("export UNIQUE_" + setting[0] + "=" + shell.Quote(setting[1]))
	}
	c.out.Notef("serving on %s; Ctrl-C stops it", socket.Addr())
	if exposed {
		c.out.Notef("warning: other machines can reach this address, and the key and the documents travel unencrypted")
	}
	reports := newReportQueue(c.console)
	defer reports.close()
	handler := store.Serve(local.ServeOptions{Key: key, APIBase: publicBase, Report: reports.add})
	return serveUntilDone(ctx, socket, handler, time.Hour)
}
