"""Writes lib/domain/findings/litellm/vocabulary.json from the LiteLLM that this Python has installed.

What later releases added is in newer.json beside it, which this leaves alone.
"""

import ast
import enum
import importlib.metadata
import inspect
import json
import re
import types
import typing
from pathlib import Path

import litellm
import pydantic
import typing_extensions
from litellm import _redis, constants
from litellm.integrations.generic_api.generic_api_callback import load_compatible_callbacks
from litellm.litellm_core_utils.custom_logger_registry import CustomLoggerRegistry
from litellm.llms.openai_like.json_loader import JSONProviderRegistry
from litellm.proxy import _types as proxy_types
from litellm.proxy.guardrails.guardrail_registry import guardrail_initializer_registry
from litellm.types import guardrails, mcp, router, utils
from litellm.types.mcp_server.mcp_server_manager import MCPServer
from litellm.types.proxy.policy_engine import Policy, PolicyAttachment, PolicyGuardrails
from litellm.types.secret_managers.main import KeyManagementSystem

PACKAGE = Path(litellm.__file__).parent
OUTPUT = Path(__file__).parents[2] / "lib/domain/findings/litellm/vocabulary.json"
SIMPLE_TYPES = {str: "string", int: "integer", float: "number", bool: "boolean", list: "list", dict: "map"}
WRAPPERS = (typing.Union, types.UnionType, typing_extensions.Required, typing_extensions.NotRequired)

# A setting's type is "any", or some of the simple types joined by "|". A list holds the only values that it takes.
Type = str | list[str]


def source(*patterns: str) -> str:
    return "\n".join(file.read_text() for pattern in patterns for file in sorted(PACKAGE.glob(pattern)))


def alternatives(annotation: object) -> list[object]:
    if typing.get_origin(annotation) in WRAPPERS:
        return [inner for option in typing.get_args(annotation) for inner in alternatives(option)]
    return [] if annotation is type(None) else [annotation]


def choices(annotation: object) -> list[str] | None:
    if inspect.isclass(annotation) and issubclass(annotation, enum.Enum):
        return [member.value for member in annotation]
    if typing.get_origin(annotation) is not typing.Literal:
        return None
    values = [getattr(value, "value", value) for value in typing.get_args(annotation)]
    return values if all(isinstance(value, str) for value in values) else None


def type_name(annotation: object) -> str:
    if choices(annotation):
        return "string"
    if typing_extensions.is_typeddict(annotation) or hasattr(annotation, "model_fields"):
        return "map"
    return SIMPLE_TYPES.get(typing.get_origin(annotation) or annotation, "any")


def describe(annotation: object) -> Type:
    options = alternatives(annotation)
    if options and all(choices(option) for option in options):
        return sorted({value for option in options for value in choices(option)})
    names = {type_name(option) for option in options}
    return "any" if not names or "any" in names else "|".join(sorted(names))


def fields(*classes: type) -> dict[str, Type]:
    found = {}
    for cls in classes:
        if issubclass(cls, pydantic.BaseModel):
            found |= {field.alias or name: describe(field.annotation) for name, field in cls.model_fields.items()}
        else:
            found |= {name: describe(annotation) for name, annotation in cls.__annotations__.items()}
    return found


def parameters(function: object) -> dict[str, Type]:
    named = inspect.signature(function).parameters.values()
    return {p.name: describe(p.annotation) for p in named if p.name != "self" and p.kind is not p.VAR_KEYWORD}


def untyped(names: typing.Iterable[str]) -> dict[str, Type]:
    return {name: "any" for name in names if not name.startswith("_")}


def read_from(variable: str, text: str) -> dict[str, Type]:
    """The keys that some code looks up in a dictionary, or as attributes of an object."""
    lookups = rf'(?:{variable})(?:\.get\(|\[)\s*"(\w+)"|getattr\(\s*(?:{variable}),\s*"(\w+)"|"(\w+)" in (?:{variable})\b'
    return untyped("".join(groups) for groups in re.findall(lookups, text))


def declared_type(name: str, statement: ast.stmt) -> object:
    if not isinstance(statement, ast.AnnAssign):
        return bool if isinstance(vars(litellm).get(name), bool) else None
    try:
        return eval(ast.unparse(statement.annotation), vars(litellm))
    except NameError:
        return None


def module_settings() -> dict[str, Type]:
    """Each key of litellm_settings becomes an attribute of the module."""
    found = {}
    for statement in ast.parse(source("__init__.py")).body:
        targets = [statement.target] if isinstance(statement, ast.AnnAssign) else getattr(statement, "targets", [])
        for name in [target.id for target in targets if isinstance(target, ast.Name)]:
            if name.islower() and not re.search(r"^_|_models$|^model_list|^models_by|^provider_list", name):
                found[name] = describe(declared_type(name, statement))
    return found


def compared_with(variable: str, text: str) -> set[str]:
    return set(re.findall(rf'\b{variable} == "([\w-]+)"', text))


def guardrail_modes() -> dict[str, list[str]]:
    """The modes that each kind of guardrail takes, where its code lists them. Otherwise it takes any."""
    modes = {}
    for kind, initializer in guardrail_initializer_registry.items():
        file = Path(inspect.getfile(initializer))
        text = source(f"{file.parent.relative_to(PACKAGE)}/*.py") if file.name == "__init__.py" else ""
        lists = re.findall(r'supported_event_hooks"?\]?\s*=\s*\[([^\]]+)\]', text)
        modes[kind] = sorted(set(re.findall(r"GuardrailEventHooks\.(\w+)", "".join(lists))))
    return modes


def unprefixed_models(providers: set[str]) -> list[str]:
    """The models whose provider LiteLLM can tell by name. Each number is a #, so that the next release of one counts."""
    shapes = set()
    for model in litellm.model_list_set | set(litellm.model_cost):
        # The price list also has entries for image sizes and for Replicate's hashes.
        if model.split("/")[0] in providers or re.search(r"\d-x-|max-x-|:[\da-f]{64}", model):
            continue
        try:
            litellm.get_llm_provider(model)
            shapes.add(re.sub(r"\d+(?:[-.]\d+)*", "#", model))
        except Exception:
            pass
    return sorted(shapes)


def callbacks_by_class() -> dict[str, list[str]]:
    found = {"GenericAPILogger": ["generic_api", *load_compatible_callbacks()]}
    for name, cls in CustomLoggerRegistry.CALLBACK_CLASS_STR_TO_CLASS_TYPE.items():
        found[cls.__name__] = [*found.get(cls.__name__, []), name]
    return dict(sorted(found.items()))


def main() -> None:
    litellm.suppress_debug_info = True
    everything = source("**/*.py")
    server = source("proxy/proxy_server.py")
    loader = server[server.index("def _process_includes") : server.index("def _load_alerting_settings")]
    providers = {getattr(name, "value", name) for name in litellm.provider_list} | set(JSONProviderRegistry.list_providers())
    loggers = set(litellm._known_custom_logger_compatible_callbacks) | set(load_compatible_callbacks())
    sections = {
        "top": read_from(r"\bconfig", loader),
        "general_settings": read_from("general_settings", everything) | fields(proxy_types.ConfigGeneralSettings),
        "litellm_settings": read_from(r"litellm_settings|\blitellm\b", everything)
        | untyped(compared_with("key", loader) | {"set_verbose"})
        | module_settings(),
        "router_settings": parameters(litellm.Router.__init__),
        "cache_params": read_from("cache_params", everything)
        | untyped(_redis._get_redis_kwargs())
        | parameters(litellm.Cache.__init__),
        "retry_policy": fields(router.RetryPolicy),
        "deployment": fields(router.Deployment) | untyped(["rpm", "tpm"]),
        "deployment_params": untyped([*utils.all_litellm_params, *constants.OPENAI_CHAT_COMPLETION_PARAMS])
        | untyped([*fields(router.LiteLLMParamsTypedDict), *parameters(litellm.completion), *parameters(litellm.embedding)])
        | read_from("litellm_params", source("router.py", "router_strategy/*.py", "llms/**/*.py"))
        | untyped(re.findall(r'"(aws_\w+)"', source("llms/bedrock/base_aws_llm.py")))
        | fields(router.LiteLLM_Params),
        "model_info": untyped(fields(utils.ModelInfo)) | read_from(r"\b_?model_info", everything) | fields(router.ModelInfo),
        "credential": fields(utils.CredentialItem),
        "guardrail": untyped(fields(guardrails.Guardrail)),
        "guardrail_params": read_from("litellm_params", source("proxy/guardrails/**/*.py")) | fields(guardrails.LitellmParams),
        "blocked_word": fields(guardrails.BlockedWord),
        "filter_pattern": fields(guardrails.ContentFilterPattern),
        "policy": fields(Policy),
        "policy_guardrails": fields(PolicyGuardrails),
        "policy_attachment": fields(PolicyAttachment),
        "pass_through_endpoint": read_from(r"\bendpoint", source("proxy/pass_through_endpoints/*.py"))
        | untyped(fields(proxy_types.PassThroughGenericEndpoint)),
        "mcp_server": read_from("server_config", source("proxy/_experimental/mcp_server/*.py"))
        | untyped(fields(MCPServer))
        | {"transport": describe(mcp.MCPTransport), "auth_type": describe(mcp.MCPAuth)},
    }
    sections["litellm_settings"]["request_timeout"] = "number"
    # It is declared as a mapping, and used as a list.
    sections["litellm_settings"]["vertex_ai_safety_settings"] = "any"
    sections["general_settings"]["key_management_system"] = describe(KeyManagementSystem)
    sections["router_settings"]["routing_strategy"] = sorted(["simple-shuffle", *choices(router.RoutingStrategy)])
    vocabulary = {
        "release": importlib.metadata.version("litellm"),
        "sections": {name: dict(sorted(keys.items())) for name, keys in sections.items()},
        "providers": sorted(providers),
        "unprefixed_models": unprefixed_models(providers),
        "callbacks": sorted(loggers | compared_with("callback", source("proxy/common_utils/callback_utils.py"))),
        "legacy_callbacks": sorted(compared_with("callback", source("litellm_core_utils/litellm_logging.py")) - loggers),
        "callbacks_by_class": callbacks_by_class(),
        "guardrail_modes": choices(guardrails.GuardrailEventHooks),
        "guardrails": dict(sorted(guardrail_modes().items())),
        "filter_patterns": sorted(
            pattern["name"] for pattern in json.loads(source("proxy/guardrails/**/litellm_content_filter/patterns.json"))["patterns"]
        ),
    }
    OUTPUT.write_text(json.dumps(vocabulary, indent=2) + "\n")


main()
