"""The two shapes of page that carry out a rule: a form, and a button."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from market.errors import RuleError
from market.forms import errors_shown_on

ROWS_PER_PAGE = 50


def posted(request: HttpRequest) -> dict[str, Any]:
    """The arguments that bind a form to a POST, and leave it unbound otherwise."""
    return {"data": request.POST, "files": request.FILES} if request.method == "POST" else {}


def form_page(
    request: HttpRequest,
    *,
    form: forms.BaseForm,
    act: Callable[[dict[str, Any]], str],
    done: str,
    template: str = "parts/form_page.html",
    context: Mapping[str, Any],
) -> HttpResponse:
    """Show `form`; once it is valid, call `act` with its data and go to the address that it returns.

    The default template takes `title`, `submit`, `back` and, if wanted, `lead` and `warning`.
    """
    if form.is_bound and form.is_valid():
        with errors_shown_on(form):
            address = act(form.cleaned_data)
            messages.success(request, done)
            return redirect(address)
    return render(request, template, {"form": form, **context})


@contextmanager
def outcome_shown(request: HttpRequest, done: str) -> Iterator[None]:
    """For a button: tell the user on the next page that the act was done, or why it was refused."""
    try:
        yield
    except RuleError as error:
        for text in error.messages:
            messages.error(request, text)
    else:
        messages.success(request, done)


def page_of(request: HttpRequest, rows: Any) -> Page:
    return Paginator(rows, ROWS_PER_PAGE).get_page(request.GET.get("page"))
