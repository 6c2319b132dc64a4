package pdf

import (
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"

	"unique-cli/internal/extract/convert"
	"unique-cli/internal/extract/reading"
)

// worker is a copy of this program that reads PDFs. A process can be killed at
// the time limit; making WebAssembly itself stoppable triples its running time.
type worker struct {
	process *exec.Cmd
	files   io.Writer
	replies *json.Decoder
}

// Pool holds a place for each core. A place without a process is a zero worker.
type Pool struct {
	cacheDir string
	places   chan *worker
	// programs runs Tesseract on scanned pages.
	programs *convert.Runner
}

// NewPool starts no process yet. cacheDir keeps the compiled engine, if it is not "".
func NewPool(cacheDir string, programs *convert.Runner) Pool {
	p := Pool{cacheDir: cacheDir, programs: programs, places: make(chan *worker, runtime.NumCPU())}
	for range cap(p.places) {
		p.giveBack(&worker{})
	}
	return p
}

func (p Pool) giveBack(w *worker) { p.places <- w }

func (p Pool) take(ctx context.Context) (*worker, error) {
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case w := <-p.places:
		if w.process != nil {
			return w, nil
		}
		if err := w.start(ctx, p.cacheDir); err != nil {
			w.stop()
			p.giveBack(w)
			return nil, fmt.Errorf("%w: %w", reading.ErrEngine, err)
		}
		return w, nil
	}
}

// StopIdle ends the workers that are not reading. The next PDF starts one again.
func (p Pool) StopIdle() {
	for range cap(p.places) {
		select {
		case w := <-p.places:
			w.stop()
			p.giveBack(w)
		default:
		}
	}
}

func (w *worker) start(ctx context.Context, cacheDir string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	process := exec.Command(self, WorkerArg, cacheDir)
	files, err := process.StdinPipe()
	if err != nil {
		return err
	}
	replies, err := process.StdoutPipe()
	if err != nil {
		return err
	}
	if err := process.Start(); err != nil {
		return err
	}
	*w = worker{process: process, files: files, replies: json.NewDecoder(replies)}
	_, err = w.exchange(ctx, func() error { return nil })
	return err
}

func (w *worker) stop() {
	if w.process != nil {
		_ = w.process.Process.Kill()
		_ = w.process.Wait()
	}
	*w = worker{}
}

func (w *worker) exchange(ctx context.Context, send func() error) (workerReply, error) {
	process := w.process.Process
	stopWatching := context.AfterFunc(ctx, func() { _ = process.Kill() })
	var reply workerReply
	err := send()
	if err == nil {
		err = w.replies.Decode(&reply)
	}
	if !stopWatching() || err != nil {
		w.stop()
		return workerReply{}, fmt.Errorf("%w: %w", reading.ErrWorkerStopped, cmp.Or(ctx.Err(), err))
	}
	if reply.Err != "" {
		return workerReply{}, errors.New(reply.Err)
	}
	return reply, nil
}

// workerRequest is followed by the Size bytes of a PDF to read, unless it
// names a page to render, which is one of the PDF before.
type workerRequest struct {
	Size, RenderPage int64
}

func (w *worker) read(ctx context.Context, file *io.SectionReader) (workerReply, error) {
	return w.exchange(ctx, func() error {
		if err := binary.Write(w.files, binary.LittleEndian, workerRequest{Size: file.Size()}); err != nil {
			return err
		}
		_, err := io.CopyN(w.files, file, file.Size())
		return err
	})
}

func (w *worker) render(ctx context.Context, page int) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, reading.MaxTime)
	defer cancel()
	reply, err := w.exchange(ctx, func() error {
		return binary.Write(w.files, binary.LittleEndian, workerRequest{RenderPage: int64(page)})
	})
	if errors.Is(err, context.DeadlineExceeded) {
		return nil, fmt.Errorf("drawing it took longer than the limit of %s", reading.MaxTime)
	}
	return reply.Picture, err
}
