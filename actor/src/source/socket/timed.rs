//! A blocking socket with limits of time, whose first failure is its last.
//!
//! Windows leaves a socket undefined once a read or a write has timed out: it may lose bytes. So a
//! read waits for all the time that is left, and nothing uses the socket after that.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::Arc;
use std::time::{Duration, Instant};

pub(super) struct TimedStream {
    stream: Arc<TcpStream>,
    /// Reads fail with `TimedOut` from then on. With `None` they wait for ever.
    pub deadline: Option<Instant>,
    /// Repeated to every later call.
    failure: Option<ErrorKind>,
}

impl TimedStream {
    pub fn new(stream: Arc<TcpStream>, write_timeout: Duration) -> io::Result<Self> {
        stream.set_write_timeout(Some(write_timeout))?;
        Ok(Self { stream, deadline: None, failure: None })
    }

    pub fn end_writing(&mut self) -> io::Result<()> {
        self.attempt(|stream| stream.shutdown(Shutdown::Write))
    }

    fn attempt<T>(&mut self, mut call: impl FnMut(&TcpStream) -> io::Result<T>) -> io::Result<T> {
        if let Some(kind) = self.failure {
            return Err(kind.into());
        }
        let error = loop {
            match call(&self.stream) {
                Ok(done) => return Ok(done),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                // What Unix calls a timeout.
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    break io::Error::from(ErrorKind::TimedOut);
                }
                Err(error) => break error,
            }
        };
        self.failure = Some(error.kind());
        Err(error)
    }
}

impl Read for TimedStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let deadline = self.deadline;
        self.attempt(|mut stream| {
            let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
            if left == Some(Duration::ZERO) {
                return Err(ErrorKind::TimedOut.into());
            }
            stream.set_read_timeout(left)?;
            stream.read(buffer)
        })
    }
}

impl Write for TimedStream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|mut stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::net::TcpListener;

    use super::*;

    const SHORT: Duration = Duration::from_millis(50);
    /// Only a failing test ever waits this long.
    const LONG: Duration = Duration::from_secs(60);

    /// With the peer's end.
    fn connected() -> (TimedStream, TcpStream) {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let peer = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        (TimedStream::new(Arc::new(listener.accept().unwrap().0), SHORT).unwrap(), peer)
    }

    #[test]
    fn a_read_waits_for_all_the_time_that_is_left() {
        let (mut timed, mut peer) = connected();
        peer.write_all(b"ab").unwrap();
        timed.deadline = Some(Instant::now() + LONG);
        timed.read_exact(&mut [0]).unwrap();
        assert!(timed.stream.read_timeout().unwrap().unwrap() > LONG / 2);
        timed.deadline = None;
        timed.read_exact(&mut [0]).unwrap();
        assert_eq!(timed.stream.read_timeout().unwrap(), None);
    }

    #[test]
    fn nothing_is_read_or_written_after_a_read_times_out() {
        for patience in [Duration::ZERO, SHORT] {
            let (mut timed, mut peer) = connected();
            timed.deadline = Some(Instant::now() + patience);
            assert_eq!(timed.read(&mut [0]).unwrap_err().kind(), ErrorKind::TimedOut);
            peer.write_all(b"late").unwrap();
            timed.deadline = None;
            assert_eq!(timed.read(&mut [0]).unwrap_err().kind(), ErrorKind::TimedOut);
            assert_eq!(timed.write(b"?").unwrap_err().kind(), ErrorKind::TimedOut);
        }
    }

    #[test]
    fn nothing_is_read_after_a_write_times_out() {
        let (mut timed, mut peer) = connected();
        peer.write_all(b"unread").unwrap();
        let flood = io::copy(&mut io::repeat(0), &mut timed);
        assert_eq!(flood.unwrap_err().kind(), ErrorKind::TimedOut);
        assert_eq!(timed.read(&mut [0]).unwrap_err().kind(), ErrorKind::TimedOut);
    }
}
