package cli

import (
	"context"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"
)

const (
	// headerTimeout and idleTimeout keep silent clients from holding connections for ever.
	headerTimeout = 10 * time.Second
	idleTimeout   = 2 * time.Minute
	// shutdownGrace is how long the requests in flight may take after a Ctrl-C.
	shutdownGrace = 10 * time.Second
)

// listen uses loopback for an address without a host, such as 8092 or :8092. Go would use every interface.
func listen(ctx context.Context, address string) (net.Listener, error) {
	if port := strings.TrimPrefix(address, ":"); strings.Trim(port, "0123456789") == "" {
		address = "127.0.0.1:" + port
	}
	_, port, _ := net.SplitHostPort(address)
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		return nil, usagef("--listen takes HOST:PORT or PORT, not %q", address)
	}
	return new(net.ListenConfig).Listen(ctx, "tcp", address)
}

// serveUntilDone serves until ctx ends, and lets the requests in flight finish.
// That is how a server normally stops, so it is not an error.
func serveUntilDone(ctx context.Context, socket net.Listener, handler http.Handler, readTimeout time.Duration) error {
	server := &http.Server{Handler: handler, ReadHeaderTimeout: headerTimeout, ReadTimeout: readTimeout, IdleTimeout: idleTimeout}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(socket) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
	defer cancel()
	if server.Shutdown(grace) != nil {
		return server.Close()
	}
	return nil
}
