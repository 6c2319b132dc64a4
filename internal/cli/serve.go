package cli

import (
	"context"
	"crypto/rand"
	"fmt"
	"net"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"unique-cli/internal/local"
	"unique-cli/internal/shell"
)

func (c *call) newServe() *cobra.Command {
	var data, address, keyFile string
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Serve a local knowledge base to any Unique client",
		Long: `Serve a local knowledge base over HTTP, with the platform's routes, limits and traps:
a writable, durable one with --data, the sample with --demo, or a directory with --local.

The first five lines of output are the settings for a client. The key is generated,
unless UNIQUE_SERVE_KEY or --key-file gives one. There is no TLS, and no model.`,
		Example: `  unique-cli serve --data ./kb > kb.env
  unique-cli --local ~/Documents serve --listen 127.0.0.1:0`,
		Args: takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if embedded := c.demo || c.localDir != ""; embedded == (data != "") {
				return usagef("choose one thing to serve: --data DIR, --demo or --local DIR")
			}
			key, err := secret(keyFile, "UNIQUE_SERVE_KEY")
			if err != nil {
				return err
			}
			if key == "" {
				key = "ukey_" + strings.ToLower(rand.Text())
			}
			if strings.ContainsFunc(key, func(r rune) bool { return r <= ' ' || r > '~' }) {
				return usagef("the key must be one word of printable ASCII")
			}
			return c.serve(cmd.Context(), localPath(data), address, key)
		},
	}
	cmd.Flags().StringVar(&data, "data", "", "keep the knowledge base in `DIR`, which is created if need be")
	cmd.Flags().StringVar(&address, "listen", "127.0.0.1:8092", "the `ADDRESS` to listen on; port 0 picks one")
	cmd.Flags().StringVar(&keyFile, "key-file", "", "read the key from `FILE`")
	return cmd
}

func (c *call) serve(ctx context.Context, data, address, key string) error {
	socket, err := listen(ctx, address)
	if err != nil {
		return err
	}
	defer socket.Close()
	var store *local.Store
	if data == "" {
		if _, err := c.open(ctx); err != nil {
			return err
		}
		store = c.session.store
	} else {
		if store, err = local.Open(ctx, data, c.storeOptions()); err != nil {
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
		{"API_BASE", fmt.Sprintf("http://%s%s", &at, local.BasePath)}, {"API_KEY", key},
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
	handler := store.Serve(local.ServeOptions{Key: key, Report: reports.add})
	return serveUntilDone(ctx, socket, handler, time.Hour)
}
