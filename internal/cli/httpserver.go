package cli

import (
	"context"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"
)

// listen takes a missing host to mean loopback, where Go would take every interface.
func listen(ctx context.Context, address string) (net.Listener, error) {
	if strings.Trim(address, ":0123456789") == "" && strings.LastIndexByte(address, ':') <= 0 {
		address = "127.0.0.1:" + strings.TrimPrefix(address, ":")
	}
	_, port, _ := net.SplitHostPort(address)
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		return nil, usagef("--listen takes HOST:PORT or PORT, not %q", address)
	}
	return new(net.ListenConfig).Listen(ctx, "tcp", address)
}

// serveUntilDone lets the requests in flight finish when ctx ends. That is a server's normal end.
func serveUntilDone(ctx context.Context, socket net.Listener, handler http.Handler, readTimeout time.Duration) error {
	server := &http.Server{Handler: handler, ReadHeaderTimeout: 10 * time.Second, ReadTimeout: readTimeout, IdleTimeout: 2 * time.Minute}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(socket) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
	defer cancel()
	if server.Shutdown(grace) != nil {
		return server.Close()
	}
	return nil
}
