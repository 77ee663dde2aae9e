//! The calls of `deckhand.proto`, each handed to the module that serves it.

use std::time::Instant;

use deckhand_proto as proto;
use deckhand_proto::fleet_server::Fleet;
use deckhand_proto::learner_server::Learner;
use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Request, Response, Status, Streaming};

use super::Service;

const UNREAD_RECEIPTS: usize = 64;

type Replies<T> = ReceiverStream<Result<T, Status>>;
type Reply<T> = Result<Response<T>, Status>;

#[tonic::async_trait]
impl Learner for Service {
    async fn handshake(&self, hello: Request<proto::Hello>) -> Reply<proto::Welcome> {
        Ok(Response::new(proto::Welcome { game: self.admit(hello.get_ref(), None)?.game }))
    }

    type SubscribeStream = tokio_stream::Pending<Result<proto::Snapshot, Status>>;

    async fn subscribe(&self, of: Request<proto::Subscription>) -> Reply<Self::SubscribeStream> {
        let mut response = Response::new(tokio_stream::pending());
        response.extensions_mut().insert(self.subscription(of.get_ref().actor_id)?);
        Ok(response)
    }

    type UploadStream = Replies<proto::Receipt>;

    async fn upload(&self, call: Request<Streaming<proto::Rollout>>) -> Reply<Self::UploadStream> {
        let (service, mut rollouts) = (self.clone(), call.into_inner());
        streamed(UNREAD_RECEIPTS, |receipts| async move {
            while let Some(rollout) = rollouts.message().await? {
                // If the caller has left, so does this task.
                drop(receipts.send(Ok(service.take(rollout).await?)).await);
            }
            Ok(())
        })
    }
}

#[tonic::async_trait]
impl Fleet for Service {
    async fn join(&self, call: Request<proto::Application>) -> Reply<proto::Admission> {
        let proto::Application { hello, revision } = call.into_inner();
        self.admit(&hello.unwrap_or_default(), Some(revision)).map(Response::new)
    }

    type FollowStream = Replies<proto::Announcement>;

    async fn follow(&self, call: Request<Streaming<proto::Holding>>) -> Reply<Self::FollowStream> {
        let service = self.clone();
        streamed(1, |replies| async move { service.announce(call.into_inner(), &replies).await })
    }

    type FetchStream = Replies<proto::Chunk>;

    async fn fetch(&self, call: Request<proto::Holding>) -> Reply<Self::FetchStream> {
        let service = self.clone();
        streamed(2, |replies| async move { service.transfer(call.into_inner(), &replies).await })
    }

    async fn report(&self, count: Request<proto::GameCount>) -> Reply<proto::GameCountReply> {
        self.dashboard.actors.report(count.get_ref(), Instant::now())?;
        self.hear_description(&count.get_ref().description)?;
        Ok(Response::new(proto::GameCountReply {}))
    }
}

/// Runs `serve` in a task of its own, which ends when the caller leaves. An error is the last reply.
fn streamed<T: Send + 'static, Task: Future<Output = Result<(), Status>> + Send + 'static>(
    unread: usize,
    serve: impl FnOnce(mpsc::Sender<Result<T, Status>>) -> Task,
) -> Reply<Replies<T>> {
    let (sender, replies) = mpsc::channel(unread);
    let task = serve(sender.clone());
    tokio::spawn(async move {
        let served = tokio::select! {
            biased;
            () = sender.closed() => Ok(()),
            served = task => served,
        };
        if let Err(status) = served {
            drop(sender.send(Err(status)).await);
        }
    });
    Ok(Response::new(ReceiverStream::new(replies)))
}
