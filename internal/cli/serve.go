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

	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/local"
	"unique-cli/internal/local/server"
	"unique-cli/internal/shell"
)

// uploadReadTimeout leaves time for the largest upload on a slow line.
const uploadReadTimeout = time.Hour

type serveOptions struct {
	dataDir   string
	address   string
	keyFile   string
	publicURL string
}

func newServe(d *deps) *cobra.Command {
	var o serveOptions
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Serve a local knowledge base to any Unique client",
		Long: `Serve a local knowledge base over HTTP, with the same routes and limits as the platform.
--data keeps what clients upload, --demo serves the sample, and --local serves a directory read-only.

The first five lines of output are the settings for a client. The key is generated,
unless UNIQUE_SERVE_KEY or --key-file gives one. It has no TLS, and a language model only with UNIQUE_LOCAL_MODEL_URL.
Behind a TLS proxy, give the proxy's address with --public-url.`,
		Example: `  unique-cli serve --data ./kb > kb.env
  unique-cli --local ~/Documents serve --listen 127.0.0.1:0`,
		Args: takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			return runServe(cmd.Context(), d.src, d.out, d.console, o)
		},
	}
	cmd.Flags().StringVar(&o.dataDir, "data", "", "keep the knowledge base in `DIR`, which is created if need be")
	cmd.Flags().StringVar(&o.address, "listen", "127.0.0.1:8092", "the `ADDRESS` to listen on; port 0 picks one")
	cmd.Flags().StringVar(&o.keyFile, "key-file", "", "read the key from `FILE`")
	cmd.Flags().StringVar(&o.publicURL, "public-url", "", "the `URL` at which clients reach this server through a proxy")
	return cmd
}

func runServe(ctx context.Context, src *source.Opener, out *output.Printer, console *output.Console, o serveOptions) error {
	hasData := o.dataDir != ""
	if hasData == src.HasStore() {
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
	return serveStore(ctx, src, out, console, o, key)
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
	root := strings.TrimSuffix(strings.TrimRight(u.String(), "/"), server.BasePath)
	return root + server.BasePath, nil
}

func serveStore(ctx context.Context, src *source.Opener, out *output.Printer, console *output.Console, o serveOptions, key string) error {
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
	options := server.Options{Key: key, APIBase: publicBase, Model: src.ModelOptions()}
	if o.dataDir == "" {
		if _, err := src.Open(ctx); err != nil {
			return err
		}
		store = src.Session().Store
		options.Refresh = src.Session().Refresh
	} else {
		if store, err = local.Open(ctx, localfiles.ExpandHome(o.dataDir), src.StoreOptions()); err != nil {
			return err
		}
		defer store.Close()
	}
	bound := *socket.Addr().(*net.TCPAddr)
	printClientSettings(out, cmp.Or(publicBase, directAPIBase(bound)), key)
	out.Notef("serving on %s; Ctrl-C stops it", socket.Addr())
	if !bound.IP.IsLoopback() {
		out.Notef("warning: other machines can reach this address, and the key and the documents travel unencrypted")
	}
	reports := newReportQueue(console)
	defer reports.close()
	options.Report = reports.add
	return serveUntilDone(ctx, socket, server.ForOthers(store, options), uploadReadTimeout)
}

// directAPIBase gives the address of the API for a client that uses no proxy.
func directAPIBase(bound net.TCPAddr) string {
	if bound.IP.IsUnspecified() {
		bound.IP = net.IPv4(127, 0, 0, 1)
	}
	return fmt.Sprintf("http://%s%s", &bound, server.BasePath)
}

func printClientSettings(out *output.Printer, apiBase, key string) {
	export := func(name, value string) { out.Line("export " + name + "=" + shell.Quote(value)) }
	export("UNIQUE_API_BASE", apiBase)
	export("UNIQUE_API_KEY", key)
	export("UNIQUE_APP_ID", local.AppID)
	export("UNIQUE_USER_ID", local.UserID)
	export("UNIQUE_COMPANY_ID", local.CompanyID)
}
