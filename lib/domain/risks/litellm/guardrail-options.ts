import { doubtful, harmless, known, type RiskRule } from "@/lib/domain/risks/rules";

/** The parameters of guardrails that have no milder and stricter direction. */
export const OPTION_RULES: RiskRule[] = [
  doubtful(`additional_provider_specific_params litellm_params.config litellm_params.model detector_params
    embedding_model image_model judge_model decision_model xecguard_model application application_id is_detector_server use_v2
    guardrails_ai_api_input_format reasoning_mode grounding_strictness outputScope overall_threshold on_failure on_sensitive_data
    sensitive_data_route_to_model stream_scope streaming_buffer_release_on_scan mcp_block_behavior logging_only_scope
    logging_only_continue_on_input_failure run_in_parallel forward_messages_as_sent enforcement_entity_id output_parse_pii
    issuer audience channel_token_audience add_claims set_claims remove_claims end_user_claim_sources allowed_scopes
    debug_headers ttl_seconds channel_token_ttl user_id_field callback_args`),
  known("detect_secrets_config presidio_score_thresholds category_thresholds severity_threshold_by_category"),
  harmless(`guardrail_name guardrail_id guardrail_info policy_template created_at updated_at metadata
    api_key api_id api_version auth_token auth_url authority_host credentials client_id client_secret tenant_id location
    akto_api_key akto_account_id akto_vxlan_id tracker_api_base tracker_api_key resource_app_id headers extra_headers
    aws_access_key_id aws_secret_access_key aws_session_token aws_session_name aws_profile_name aws_role_name aws_region_name
    aws_web_identity_token aws_external_id aws_sts_endpoint aws_bedrock_runtime_endpoint
    app_name purview_app_name gateway_name agent_id asset_id model_id user_id conversation_id lasso_user_id lasso_conversation_id
    send_user_api_key_alias send_user_api_key_team_id send_user_api_key_user_id optional_claims
    violation_message_template realtime_violation_message advisory_system_message pattern_redaction_format keyword_redaction_tag
    payload breakdown dev_info include_evidence include_scanners persist_session sanitize_error_detail
    timeout guardrail_timeout num_retries max_concurrent_decision_calls chunk_budget_chars presidio_analyze_chunk_size_bytes
    enable_routing_cache sticky_session_routing`),
];
