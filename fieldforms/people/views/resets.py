"""A forgotten password, by a link sent to the address that its owner gave."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import authenticate, views
from django.contrib.auth.models import User
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.http import base36_to_int

from fieldforms.people.views.accounts import WelcomeView

LINK_SECONDS, SECONDS_BETWEEN = 2 * 3600, 300


class ResetTokens(PasswordResetTokenGenerator):
    """A reset link expires much sooner than an invitation, which has Django's own timeout."""

    key_salt = "fieldforms.resets"

    def check_token(self, user: Any, token: str | None) -> bool:
        if not token or not super().check_token(user, token):
            return False
        return self._num_seconds(self._now()) - base36_to_int(token.split("-")[0]) < LINK_SECONDS


class ForgottenView(views.PasswordResetView):
    """It answers the same whether or not the address is known."""

    template_name = "registration/forgotten.html"
    email_template_name = "registration/reset_mail.txt"
    subject_template_name = "registration/reset_subject.txt"
    token_generator = ResetTokens()
    success_url = reverse_lazy("sign-in")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(sends_mail=bool(settings.MAIL_SERVER), **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(
            self.request, "If an account has that address, a link is on its way to it."
        )
        key = f"reset:{hash(form.cleaned_data['email'].casefold())}"
        if settings.MAIL_SERVER and cache.add(key, True, SECONDS_BETWEEN):
            return super().form_valid(form)
        return redirect(self.success_url)


class ResetView(WelcomeView):
    token_generator = ResetTokens()
    extra_context = {"reset": True}


class AddressForm(forms.Form):
    email = forms.EmailField(label="Email address", required=False, max_length=254)
    password = forms.CharField(label="Your password", strip=False, widget=forms.PasswordInput)


def address(request: HttpRequest) -> HttpResponse:
    user = request.user
    assert isinstance(user, User)
    form = AddressForm(request.POST or None, initial={"email": user.email})
    if form.is_valid():
        if authenticate(request, username=user.username, password=form.cleaned_data["password"]):
            user.email = form.cleaned_data["email"]
            user.save(update_fields=["email"])
            messages.success(request, f"Your address is {'stored' if user.email else 'removed'}.")
            return redirect("home")
        form.add_error("password", "That is not your password.")
    return render(request, "registration/address.html", {"form": form})
