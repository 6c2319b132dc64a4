package pdf

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	"github.com/klippa-app/go-pdfium"
	pdferrors "github.com/klippa-app/go-pdfium/errors"
	"github.com/klippa-app/go-pdfium/requests"
	"github.com/klippa-app/go-pdfium/webassembly"
	"github.com/tetratelabs/wazero"
	wasm "github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/experimental"

	"unique-cli/internal/disk"
	"unique-cli/internal/extract/reading"
)

// maxMemory bounds PDFium's memory for one PDF.
const maxMemory = 512 << 20

// WorkerArg is the first argument with which an Extractor starts this program
// again. The program must then call RunWorker with the second.
const WorkerArg = "__pdf-worker"

// workerReply answers the start of a worker, and then each request.
type workerReply struct {
	Pages []page
	// Unread says what else the PDF holds.
	Unread  []string
	Picture []byte
	Err     string
}

// RunWorker reads PDFs from in until it ends. PDFium runs in a WebAssembly
// sandbox that sees no file but the one it is handed.
func RunWorker(cacheDir string, in io.Reader, out io.Writer) error {
	// The parent ends us. A Ctrl-C must not look like a damaged file to it.
	// We take the signals and drop them, since signal.Ignore lets Windows end the process.
	signal.Notify(make(chan os.Signal, 1), os.Interrupt, syscall.SIGTERM)
	// The collector counts the sandbox as live, and would let as much garbage pile up beside it.
	debug.SetGCPercent(10)
	replies := json.NewEncoder(out)
	pool, err := startPDFium(cacheDir)
	if err != nil && cacheDir != "" && os.RemoveAll(cacheDir) == nil {
		pool, err = startPDFium(cacheDir) // the cache was damaged
	}
	if err != nil {
		return replies.Encode(workerReply{Err: err.Error()})
	}
	if err := replies.Encode(workerReply{}); err != nil {
		return err
	}
	var latest []byte
	for {
		var request workerRequest
		err := binary.Read(in, binary.LittleEndian, &request)
		if err == nil && request.RenderPage == 0 {
			latest = make([]byte, min(max(request.Size, 0), reading.MaxFileSize))
			_, err = io.ReadFull(in, latest)
		}
		if err != nil {
			return nil //nolint:nilerr // the parent has gone
		}
		// Meanwhile we go on reading, so that we end with the parent even in an endless PDF.
		go func(data []byte) {
			reply, err := answerPDF(pool, data, int(request.RenderPage))
			if err != nil {
				reply = workerReply{Err: err.Error()}
			}
			_ = replies.Encode(reply) // it fails only if the parent has gone
		}(latest)
	}
}

func startPDFium(cacheDir string) (pdfium.Pool, error) {
	const wasmPage = 64 << 10
	config := wazero.NewRuntimeConfig().
		WithCoreFeatures(wasm.CoreFeaturesV2 | experimental.CoreFeaturesExceptionHandling).
		WithMemoryLimitPages(maxMemory / wasmPage)
	// Without a cache it works all the same, after some seconds of compiling.
	if cacheDir != "" && disk.MakeDir(cacheDir) == nil {
		if cache, err := wazero.NewCompilationCacheWithDir(cacheDir); err == nil {
			config = config.WithCompilationCache(cache)
		}
	}
	return webassembly.Init(webassembly.Config{
		Context: experimental.WithMemoryAllocator(context.Background(), &sandboxMemory{}),
		MaxIdle: 1, MaxTotal: 1, RuntimeConfig: config, FSConfig: wazero.NewFSConfig(), Stdout: io.Discard, Stderr: io.Discard,
	})
}

// sandboxMemory is one block for each PDF in turn. The system hands out only the
// pages that are touched, whereas growing by copies would need thrice the limit.
type sandboxMemory struct {
	block []byte
	used  uint64
}

func (m *sandboxMemory) Allocate(_, limit uint64) experimental.LinearMemory {
	if m.block == nil {
		m.block = make([]byte, limit)
	}
	m.Free()
	return m
}

func (m *sandboxMemory) Reallocate(size uint64) []byte {
	m.used = size
	return m.block[:size]
}

func (m *sandboxMemory) Free() {
	clear(m.block[:m.used])
	m.used = 0
}

func answerPDF(pool pdfium.Pool, data []byte, renderPage int) (workerReply, error) {
	instance, err := pool.GetInstance(time.Minute)
	if err != nil {
		return workerReply{}, err
	}
	defer instance.Close()
	opened, err := instance.OpenDocument(&requests.OpenDocument{FileReader: bytes.NewReader(data), FileReaderSize: int64(len(data))})
	if errors.Is(err, pdferrors.ErrPassword) || errors.Is(err, pdferrors.ErrSecurity) {
		return workerReply{}, errors.New("it is encrypted")
	}
	if errors.Is(err, pdferrors.ErrFormat) {
		return workerReply{}, errors.New("it is damaged, or no PDF")
	}
	if err != nil {
		return workerReply{}, fmt.Errorf("it is damaged: %s", firstLine(err))
	}
	doc := &document{Pdfium: instance, handle: opened.Document}
	if renderPage > 0 {
		picture, err := doc.render(renderPage)
		return workerReply{Picture: picture}, err
	}
	return doc.read()
}

// firstLine drops the WebAssembly stack trace that may follow.
func firstLine(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return line
}
