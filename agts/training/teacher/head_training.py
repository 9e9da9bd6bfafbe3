"""Training the teacher's head on gold text. The encoder beneath it stays frozen."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch

from agts.formats.tagged.gold import GoldSentence
from agts.scoring.deep.head import Head, of_one_length, spelling_codes
from agts.training.progress import Progress
from agts.training.teacher.vector_store import VectorStore

_RATE, _DECAY = 0.002, 0.05
_CLASS_WEIGHT = 0.5
_SMOOTHING = 0.01
_BATCH_TOKENS = 400
_BATCHES_IN_STEP = 2
"""A batch has sentences of one length, and a step should see more than one."""
# The corpus is gone through until the head has seen this many tokens, within these bounds.
_TOKENS_SEEN, _FEWEST_EPOCHS, _MOST_EPOCHS = 3_000_000, 3, 30
_SAMPLE_SENTENCES = 2000
_NO_LABEL = -100


class _Example(NamedTuple):
    vectors: torch.Tensor
    spellings: torch.Tensor
    labels: torch.Tensor
    """A row for each word: its tag, and its UD class."""


def train_head(sentences: Sequence[GoldSentence], store: VectorStore, progress: Progress) -> Head:
    """Learn tags and UD classes, each from the sentences that have them. All are in `store`."""
    torch.manual_seed(0)
    random = np.random.RandomState(0)
    device = torch.device("cuda" if torch.cuda.is_available() else "cpu")
    head = _new_head(sentences, store)
    examples = _examples(sentences, store, head)
    sizes = [len(sentence.words) for sentence in sentences]
    epochs = int(np.clip(round(_TOKENS_SEEN / sum(sizes)), _FEWEST_EPOCHS, _MOST_EPOCHS))
    batches = []
    for _ in range(epochs):
        some = list(of_one_length(random.permutation(len(sizes)).tolist(), sizes, _BATCH_TOKENS))
        batches += [some[at] for at in random.permutation(len(some))]
    starts = range(0, len(batches), _BATCHES_IN_STEP)

    head.to(device).train()
    optimiser = torch.optim.AdamW(head.parameters(), _RATE, weight_decay=_DECAY, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, _RATE, total_steps=len(starts) + 20, pct_start=0.15
    )
    in_16_bits = device.type == "cpu" and torch.cpu._is_avx512_bf16_supported()
    progress.stage("Training the teacher", len(starts))
    for start in starts:
        with torch.autocast("cpu", torch.bfloat16, enabled=in_16_bits):
            losses = [
                _loss(head, [examples[at] for at in batch], device)
                for batch in batches[start : start + _BATCHES_IN_STEP]
            ]
        optimiser.zero_grad()
        torch.autograd.backward(torch.stack(losses).sum() / (_BATCH_TOKENS * _BATCHES_IN_STEP))
        optimiser.step()
        schedule.step()
        progress.advance()
    head.eval()
    return head


def _new_head(sentences: Sequence[GoldSentence], store: VectorStore) -> Head:
    """Make a head that knows the labels, and the mean and spread of the encoder's vectors."""
    tags = sorted({tag for sentence in sentences for tag in sentence.tags})
    classes = sorted({name for sentence in sentences for name in sentence.upos or ()} - {"_"})
    some = sentences[:: max(len(sentences) // _SAMPLE_SENTENCES, 1)]
    sample = np.concatenate([store.vectors(sentence.words) for sentence in some])
    head = Head(sample.shape[1], tags, classes)
    head.mean[:] = torch.from_numpy(sample.mean(axis=0))
    head.deviation[:] = torch.from_numpy(sample.std(axis=0) + 1e-3)
    return head


def _examples(sentences: Sequence[GoldSentence], store: VectorStore, head: Head) -> list[_Example]:
    tags, classes = (
        {name: number for number, name in enumerate(names)} for names in (head.tags, head.classes)
    )
    examples = []
    for sentence in sentences:
        none = [""] * len(sentence.words)
        pairs = zip(sentence.tags or none, sentence.upos or none, strict=True)
        labels = torch.tensor(
            [(tags.get(a, _NO_LABEL), classes.get(b, _NO_LABEL)) for a, b in pairs]
        )
        vectors = head.standardised(store.vectors(sentence.words)).bfloat16()
        examples.append(_Example(vectors, spelling_codes([sentence.words])[0], labels))
    return examples


def _loss(head: Head, examples: list[_Example], device: torch.device) -> torch.Tensor:
    vectors, spellings, labels = (
        torch.stack(each).to(device) for each in zip(*examples, strict=True)
    )
    if not torch.is_autocast_enabled("cpu"):
        vectors = vectors.float()
    scores, labels = head(vectors, spellings).flatten(0, 1).float(), labels.flatten(0, 1)
    entropy = torch.nn.CrossEntropyLoss(reduction="sum", label_smoothing=_SMOOTHING)
    loss: torch.Tensor = entropy(scores[:, : len(head.tags)], labels[:, 0])
    if head.classes:
        loss = loss + _CLASS_WEIGHT * entropy(scores[:, len(head.tags) :], labels[:, 1])
    return loss
