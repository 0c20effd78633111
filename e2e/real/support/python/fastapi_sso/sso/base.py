"""conda-forge has no fastapi_sso. LiteLLM imports these at its start, and uses them only for its own admin sign-in."""

from pydantic import BaseModel


class OpenID(BaseModel):
    pass


class DiscoveryDocument:
    pass
