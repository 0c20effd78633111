"""Starts LiteLLM's proxy on each config file that is named, and prints one line of JSON on what it did.

LiteLLM is imported once and forked for each file, which takes a second where a process of its own takes ten.
Every call to a provider is answered here, by a stand-in that also says what it was sent.
"""

import json
import os
import signal
import sys

import httpx
import litellm
from litellm.proxy import proxy_server
from starlette.testclient import TestClient

SECONDS_FOR_EACH = 40
REPLY = {"id": "sample", "object": "chat.completion", "created": 1, "model": "gpt-4o",
         "choices": [{"index": 0, "finish_reason": "stop", "message": {"role": "assistant", "content": "Hello"}}]}  # fmt: skip
sent_keys = []


async def provider(_transport, request):
    if request.url.scheme not in ("http", "https") or not request.url.host:
        raise httpx.UnsupportedProtocol("Not an address")
    sent_keys.append(request.headers.get("authorization", "").removeprefix("Bearer ") or request.headers.get("api-key"))
    return httpx.Response(500 if request.url.host.startswith("down.") else 200, json=REPLY)


def call(client, key, words):
    body = {"model": "chat", "messages": [{"role": "user", "content": words}]}
    return client.post("/v1/chat/completions", json=body, headers={"authorization": f"Bearer {key}"}).status_code


def observe(file):
    os.environ["WORKER_CONFIG"] = json.dumps({"config": file})
    with TestClient(proxy_server.app, raise_server_exceptions=False) as client:
        router = proxy_server.llm_router
        key = proxy_server.master_key or "none"
        return {
            "starts": True,
            "models": [model["model_name"] for model in router.model_list] if router else [],
            "is_open": client.get("/v1/models").status_code == 200,
            "master_key": proxy_server.master_key,
            "answers": call(client, key, "Hello") == 200,
            "blocks": call(client, key, "forbidden") in (400, 403),
            "sent_key": sent_keys[0] if sent_keys else None,
        }


def run(file):
    if os.fork():
        if os.wait()[1]:
            print(json.dumps({"file": file, "starts": False, "cause": "killed"}), flush=True)
        return
    signal.alarm(SECONDS_FOR_EACH)
    output = os.dup(1)
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    try:
        result = observe(file)
    except BaseException as error:
        result = {"starts": False, "cause": repr(error)[:200]}
    os.write(output, (json.dumps({"file": file, **result}) + "\n").encode())
    os._exit(0)


litellm.disable_aiohttp_transport = True
httpx.AsyncHTTPTransport.handle_async_request = provider
for name in sys.argv[1:]:
    run(name)
