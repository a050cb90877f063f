import django.db.models.deletion
import django.db.models.functions.text
from decimal import Decimal
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('market', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Auction',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=5, unique=True)),
                ('term', models.CharField(choices=[('monthly', 'Monthly'), ('annual', 'Annual')], max_length=8)),
                ('first_month', models.DateField()),
                ('closes_on', models.DateField(help_text='The last day for requests. It never moves earlier.', null=True)),
                ('lists_published_at', models.DateTimeField(null=True)),
                ('awarded_at', models.DateTimeField(null=True)),
                ('award_document', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('lists_document', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
            ],
            options={
                'ordering': ['-first_month', '-term'],
            },
        ),
        migrations.CreateModel(
            name='Receipt',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=20, unique=True)),
                ('act', models.CharField(choices=[('filing', 'Filing'), ('replacement', 'Replacement'), ('withdrawal', 'Withdrawal')], max_length=12)),
                ('is_late', models.BooleanField()),
                ('received_at', models.DateTimeField()),
                ('idempotency_key', models.CharField(max_length=120)),
                ('content', models.JSONField()),
                ('sha256', models.CharField(max_length=64)),
                ('wording', models.JSONField(help_text='What its PDF says, fixed when it is issued.')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Call',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('number', models.PositiveSmallIntegerField()),
                ('reason', models.TextField(blank=True)),
                ('published_at', models.DateTimeField()),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='calls', to='auctions.auction')),
                ('document', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('published_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['number'],
            },
        ),
        migrations.AddField(
            model_name='auction',
            name='call',
            field=models.OneToOneField(help_text='The latest.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.call'),
        ),
        migrations.CreateModel(
            name='CallData',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('content', models.JSONField()),
                ('sha256', models.CharField(max_length=64)),
                ('network', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.networkversion')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.AddField(
            model_name='call',
            name='data',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.calldata'),
        ),
        migrations.CreateModel(
            name='Challenge',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=20, unique=True)),
                ('ground', models.CharField(choices=[('call_data', "The run's data differ from the call's"), ('request_data', 'A request was loaded wrongly')], max_length=12)),
                ('statement', models.TextField()),
                ('filed_at', models.DateTimeField()),
                ('status', models.CharField(choices=[('open', 'Awaiting a ruling'), ('upheld', 'Upheld'), ('dismissed', 'Dismissed')], default='open', max_length=10)),
                ('ruling', models.TextField(blank=True)),
                ('ruled_at', models.DateTimeField(null=True)),
                ('agent', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='challenges', to='market.agent')),
                ('evidence', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('filed_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('ruled_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='CallDraft',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('reason', models.TextField(blank=True)),
                ('extends_to', models.DateField(null=True)),
                ('auction', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='draft', to='auctions.auction')),
                ('data', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.calldata')),
                ('prepared_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('challenge', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.challenge')),
            ],
        ),
        migrations.CreateModel(
            name='Correction',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('note', models.TextField()),
                ('changes', models.JSONField(default=dict, help_text="The request's fields, each as [before, after].")),
                ('made_at', models.DateTimeField()),
                ('amendment', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='correction', to='auctions.call')),
                ('challenge', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='corrections', to='auctions.challenge')),
                ('made_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Deadline',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('position', models.PositiveSmallIntegerField()),
                ('step', models.CharField(max_length=20)),
                ('label', models.CharField(help_text='In English.', max_length=100)),
                ('numeral', models.CharField(max_length=10)),
                ('due_on', models.DateField()),
                ('done_at', models.DateTimeField(null=True)),
                ('outcome', models.CharField(choices=[('met', 'Met'), ('late', 'Done late'), ('overdue', 'Overdue'), ('pending', 'Not due yet')], max_length=8)),
                ('days_late', models.PositiveSmallIntegerField(help_text='Business days.')),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='deadlines', to='auctions.auction')),
            ],
            options={
                'ordering': ['-auction__first_month', '-auction__term', 'position'],
            },
        ),
        migrations.CreateModel(
            name='FirmEnergyCertificate',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('review', models.CharField(choices=[('pending', 'Not yet checked'), ('valid', 'Found valid'), ('invalid', 'Found not valid')], default='pending', max_length=8)),
                ('review_note', models.TextField(blank=True)),
                ('reviewed_at', models.DateTimeField(null=True)),
                ('code', models.CharField(max_length=20, unique=True)),
                ('side', models.CharField(choices=[('sell', 'To sell (the injecting agent)'), ('buy', 'To buy (the withdrawing agent)')], max_length=4)),
                ('reference', models.CharField(max_length=60)),
                ('issued_on', models.DateField()),
                ('issued_in', models.CharField(max_length=120)),
                ('valid_from', models.DateField()),
                ('valid_to', models.DateField()),
                ('max_mwh', models.DecimalField(decimal_places=3, help_text='In each market period.', max_digits=9)),
                ('injection_node', models.CharField(max_length=100)),
                ('withdrawal_node', models.CharField(max_length=100)),
                ('filed_at', models.DateTimeField()),
                ('area', models.ForeignKey(help_text="The issuer's country.", on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area')),
                ('filed_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='firm_energy_certificates', to='market.agent')),
                ('holder', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.agent')),
                ('reviewed_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('scan', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='Guarantee',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('review', models.CharField(choices=[('pending', 'Not yet checked'), ('valid', 'Found valid'), ('invalid', 'Found not valid')], default='pending', max_length=8)),
                ('review_note', models.TextField(blank=True)),
                ('reviewed_at', models.DateTimeField(null=True)),
                ('code', models.CharField(max_length=20, unique=True)),
                ('purpose', models.CharField(choices=[('bid', 'Bid guarantee'), ('performance', 'Performance guarantee')], default='bid', max_length=12)),
                ('kind', models.CharField(choices=[('cash', 'Cash deposit'), ('letter_of_credit', 'Stand-by letter of credit'), ('bank_guarantee', 'Bank guarantee')], max_length=20)),
                ('issuer', models.CharField(max_length=120)),
                ('reference', models.CharField(max_length=60)),
                ('value_usd', models.DecimalField(decimal_places=2, max_digits=14)),
                ('expires_on', models.DateField(null=True)),
                ('lodged_at', models.DateTimeField()),
                ('released_at', models.DateTimeField(help_text='When the EOR ceased to hold what was left of it.', null=True)),
                ('executed_usd', models.DecimalField(decimal_places=2, default=Decimal('0.00'), max_digits=14)),
                ('agent', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='guarantees', to='market.agent')),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='guarantees', to='auctions.auction')),
                ('proof', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('reviewed_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='PastAuction',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=5, unique=True)),
                ('term', models.CharField(choices=[('monthly', 'Monthly'), ('annual', 'Annual')], max_length=8)),
                ('first_month', models.DateField()),
                ('awarded_on', models.DateField()),
                ('loaded_at', models.DateTimeField()),
                ('loaded_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('source', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
            ],
            options={
                'ordering': ['-first_month', '-term'],
            },
        ),
        migrations.CreateModel(
            name='PastRequest',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=40, unique=True)),
                ('status', models.CharField(choices=[('filed', 'Filed'), ('withdrawn', 'Withdrawn'), ('late', 'Invalid: late'), ('accepted', 'Accepted'), ('rejected', 'Rejected')], max_length=10)),
                ('kind', models.CharField(choices=[('DF', 'DF, firm right'), ('DFPP', 'DFPP, financial point-to-point right')], max_length=4)),
                ('injection_node', models.CharField(max_length=100)),
                ('withdrawal_node', models.CharField(max_length=100)),
                ('mw', models.DecimalField(decimal_places=3, max_digits=9)),
                ('amount_usd', models.DecimalField(decimal_places=2, max_digits=14)),
                ('rejection_numeral', models.CharField(blank=True, max_length=10)),
                ('annulled_on', models.DateField(null=True)),
                ('agent', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.agent')),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='requests', to='auctions.pastauction')),
                ('from_country', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area')),
                ('to_country', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area')),
            ],
        ),
        migrations.CreateModel(
            name='PastRightMonth',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('month', models.DateField(db_index=True)),
                ('mw', models.DecimalField(decimal_places=3, max_digits=9)),
                ('loss_mw', models.DecimalField(decimal_places=3, max_digits=9)),
                ('payment_usd', models.DecimalField(decimal_places=2, max_digits=14)),
                ('right', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='months', to='auctions.pastrequest')),
            ],
        ),
        migrations.CreateModel(
            name='PurchaseRequest',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=20, unique=True)),
                ('status', models.CharField(choices=[('filed', 'Filed'), ('withdrawn', 'Withdrawn'), ('late', 'Invalid: late'), ('accepted', 'Accepted'), ('rejected', 'Rejected')], default='filed', max_length=10)),
                ('filed_at', models.DateTimeField(help_text='When the version that stands was received.')),
                ('reference', models.CharField(blank=True, help_text="The agent's own name for it.", max_length=40)),
                ('kind', models.CharField(choices=[('DF', 'DF, firm right'), ('DFPP', 'DFPP, financial point-to-point right')], max_length=4)),
                ('injection_node', models.CharField(max_length=100)),
                ('withdrawal_node', models.CharField(max_length=100)),
                ('mw', models.DecimalField(decimal_places=3, max_digits=9)),
                ('amount_usd', models.DecimalField(decimal_places=2, max_digits=14)),
                ('guarantee_released_at', models.DateTimeField(null=True)),
                ('decided_at', models.DateTimeField(null=True)),
                ('rejection_numeral', models.CharField(blank=True, max_length=10)),
                ('rejection_reason', models.TextField(blank=True)),
                ('agent', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='requests', to='market.agent')),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='requests', to='auctions.auction')),
                ('buyer_certificate', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.firmenergycertificate')),
                ('decided_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('guarantee', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='requests', to='auctions.guarantee')),
                ('seller_certificate', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.firmenergycertificate')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.AddField(
            model_name='challenge',
            name='request',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='challenges', to='auctions.purchaserequest'),
        ),
        migrations.CreateModel(
            name='ReceiptPaper',
            fields=[
                ('receipt', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, related_name='+', serialize=False, to='auctions.receipt')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.AddField(
            model_name='receipt',
            name='request',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='receipts', to='auctions.purchaserequest'),
        ),
        migrations.AddField(
            model_name='receipt',
            name='sent_by',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.CreateModel(
            name='Right',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=20, unique=True)),
                ('kind', models.CharField(choices=[('DF', 'DF, firm right'), ('DFPP', 'DFPP, financial point-to-point right')], max_length=4)),
                ('injection_node', models.CharField(max_length=100)),
                ('withdrawal_node', models.CharField(max_length=100)),
                ('annulled_at', models.DateTimeField(null=True)),
                ('annulment_reason', models.CharField(blank=True, choices=[('unpaid', 'The payment was not made in time (3.3.11)'), ('no_performance_guarantee', 'No performance guarantee was given in time (3.3.11)')], max_length=24)),
                ('agent', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='rights', to='market.agent')),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='rights', to='auctions.auction')),
                ('request', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='right', to='auctions.purchaserequest')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='RightMonth',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('month', models.DateField(db_index=True)),
                ('mw', models.DecimalField(decimal_places=3, max_digits=9)),
                ('loss_mw', models.DecimalField(decimal_places=3, max_digits=9)),
                ('payment_usd', models.DecimalField(decimal_places=2, max_digits=14)),
                ('right', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='months', to='auctions.right')),
            ],
            options={
                'ordering': ['month'],
            },
        ),
        migrations.CreateModel(
            name='Run',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('number', models.PositiveSmallIntegerField()),
                ('snapshot_sha256', models.CharField(help_text="The case's hash, as its certificate states it.", max_length=64)),
                ('started_at', models.DateTimeField()),
                ('verdict', models.JSONField(help_text='What the independent checker found.', null=True)),
                ('is_proven', models.BooleanField(default=False)),
                ('result_sha256', models.CharField(blank=True, help_text='As the certificate states it.', max_length=64)),
                ('ac_verdict', models.CharField(blank=True, choices=[('passed', 'No violation'), ('unverified', 'Could not be verified'), ('cut', 'Violations that a cut clears'), ('tighten', 'Violations that need tighter limits')], max_length=10)),
                ('cuts', models.JSONField(default=list, help_text='Every cut to the awards as cleared, earlier ones too.')),
                ('cut_reason', models.TextField(blank=True)),
                ('waiver', models.TextField(blank=True, help_text='Why it was published despite violations of D6.2.')),
                ('published_at', models.DateTimeField(null=True)),
                ('challenges_close_on', models.DateField(null=True)),
                ('ac_report', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='runs', to='auctions.auction')),
                ('bundle', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('call', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.call')),
                ('cut_from', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.run')),
                ('job', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.job')),
                ('published_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('result', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('snapshot', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('started_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['number'],
            },
        ),
        migrations.AddField(
            model_name='challenge',
            name='run',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='challenges', to='auctions.run'),
        ),
        migrations.AddField(
            model_name='auction',
            name='published_run',
            field=models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.run'),
        ),
        migrations.CreateModel(
            name='Tightening',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('change', models.JSONField(help_text='An `auctions.limits.LimitChange`.')),
                ('reason', models.TextField()),
                ('made_at', models.DateTimeField()),
                ('lifted_at', models.DateTimeField(null=True)),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='tightenings', to='auctions.auction')),
                ('lifted_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('made_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('runs', models.ManyToManyField(related_name='tightenings', to='auctions.run')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='WhatIf',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('question', models.JSONField(help_text='An `auctions.what_ifs.Question`.')),
                ('asked_at', models.DateTimeField()),
                ('agent', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.agent')),
                ('asked_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('job', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.job')),
                ('result', models.ForeignKey(help_text='Kept only if it is proven.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('run', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='what_ifs', to='auctions.run')),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='BidBook',
            fields=[
                ('auction', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, related_name='+', serialize=False, to='auctions.auction')),
                ('receipt_count', models.PositiveIntegerField()),
                ('sealed_at', models.DateTimeField()),
                ('document', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.AddConstraint(
            model_name='call',
            constraint=models.UniqueConstraint(fields=('auction', 'number'), name='amendments_are_numbered'),
        ),
        migrations.AddConstraint(
            model_name='call',
            constraint=models.CheckConstraint(condition=models.Q(('number', 0), models.Q(('reason', ''), _negated=True), _connector='OR'), name='an_amendment_has_a_reason'),
        ),
        migrations.AddConstraint(
            model_name='deadline',
            constraint=models.UniqueConstraint(fields=('auction', 'position'), name='one_deadline_per_step'),
        ),
        migrations.AddConstraint(
            model_name='firmenergycertificate',
            constraint=models.CheckConstraint(condition=models.Q(('max_mwh__gt', 0)), name='certificate_has_energy'),
        ),
        migrations.AddConstraint(
            model_name='firmenergycertificate',
            constraint=models.CheckConstraint(condition=models.Q(('valid_from__lte', models.F('valid_to'))), name='certificate_period_in_order'),
        ),
        migrations.AddConstraint(
            model_name='guarantee',
            constraint=models.CheckConstraint(condition=models.Q(('value_usd__gt', 0)), name='guarantee_has_value'),
        ),
        migrations.AddConstraint(
            model_name='guarantee',
            constraint=models.CheckConstraint(condition=models.Q(('executed_usd__gte', 0), ('executed_usd__lte', models.F('value_usd'))), name='guarantee_is_executed_within_its_value'),
        ),
        migrations.AddConstraint(
            model_name='guarantee',
            constraint=models.UniqueConstraint(models.F('agent'), django.db.models.functions.text.Upper('issuer'), django.db.models.functions.text.Upper('reference'), condition=models.Q(('released_at', None)), name='one_instrument_is_held_once'),
        ),
        migrations.AddConstraint(
            model_name='pastrequest',
            constraint=models.CheckConstraint(condition=models.Q(('amount_usd__gte', 0), ('mw__gt', 0), ('status__in', ['accepted', 'rejected', 'late'])), name='past_request_is_a_listed_one'),
        ),
        migrations.AddConstraint(
            model_name='pastrequest',
            constraint=models.CheckConstraint(condition=models.Q(('injection_node', models.F('withdrawal_node')), ('status', 'accepted'), _negated=True), name='accepted_past_request_has_two_nodes'),
        ),
        migrations.AddConstraint(
            model_name='pastrightmonth',
            constraint=models.UniqueConstraint(fields=('right', 'month'), name='one_row_per_past_right_and_month'),
        ),
        migrations.AddConstraint(
            model_name='pastrightmonth',
            constraint=models.CheckConstraint(condition=models.Q(('loss_mw__gte', 0), ('mw__gte', 0), ('payment_usd__gte', 0)), name='past_award_is_not_negative'),
        ),
        migrations.AddConstraint(
            model_name='purchaserequest',
            constraint=models.CheckConstraint(condition=models.Q(('amount_usd__gte', 0), ('mw__gt', 0)), name='request_has_mw_and_amount'),
        ),
        migrations.AddConstraint(
            model_name='purchaserequest',
            constraint=models.CheckConstraint(condition=models.Q(('injection_node', models.F('withdrawal_node')), ('status', 'accepted'), _negated=True), name='accepted_request_has_two_nodes'),
        ),
        migrations.AddConstraint(
            model_name='purchaserequest',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('status', 'rejected'), _negated=True), models.Q(models.Q(('rejection_numeral', ''), _negated=True), models.Q(('rejection_reason', ''), _negated=True)), _connector='OR'), name='rejection_names_numeral_and_reason'),
        ),
        migrations.AddConstraint(
            model_name='purchaserequest',
            constraint=models.UniqueConstraint(condition=models.Q(('status', 'filed'), models.Q(('reference', ''), _negated=True)), fields=('auction', 'agent', 'reference'), name='own_reference_is_filed_once'),
        ),
        migrations.AddField(
            model_name='receiptpaper',
            name='document',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document'),
        ),
        migrations.AddConstraint(
            model_name='receipt',
            constraint=models.UniqueConstraint(fields=('sent_by', 'idempotency_key'), name='one_receipt_per_key'),
        ),
        migrations.AddConstraint(
            model_name='right',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('annulled_at', None), ('annulment_reason', '')), models.Q(('annulled_at__isnull', False), models.Q(('annulment_reason', ''), _negated=True)), _connector='OR'), name='an_annulment_has_a_reason'),
        ),
        migrations.AddConstraint(
            model_name='rightmonth',
            constraint=models.UniqueConstraint(fields=('right', 'month'), name='one_row_per_right_and_month'),
        ),
        migrations.AddConstraint(
            model_name='rightmonth',
            constraint=models.CheckConstraint(condition=models.Q(('loss_mw__gte', 0), ('mw__gte', 0), ('payment_usd__gte', 0)), name='award_is_not_negative'),
        ),
        migrations.AddConstraint(
            model_name='run',
            constraint=models.UniqueConstraint(fields=('auction', 'number'), name='runs_are_numbered'),
        ),
        migrations.AddConstraint(
            model_name='run',
            constraint=models.CheckConstraint(condition=models.Q(('published_by', None), models.Q(('published_by', models.F('started_by')), _negated=True), _connector='OR'), name='a_second_person_publishes'),
        ),
        migrations.AddConstraint(
            model_name='run',
            constraint=models.CheckConstraint(condition=models.Q(('published_at', None), models.Q(('challenges_close_on__isnull', False), ('is_proven', True)), _connector='OR'), name='only_a_proven_run_is_published'),
        ),
        migrations.AddConstraint(
            model_name='run',
            constraint=models.CheckConstraint(condition=models.Q(('published_at', None), ('ac_verdict__in', ['passed', 'unverified']), models.Q(('ac_verdict__in', ['cut', 'tighten']), models.Q(('waiver', ''), _negated=True)), _connector='OR'), name='violations_are_published_only_with_a_reason'),
        ),
        migrations.AddConstraint(
            model_name='run',
            constraint=models.CheckConstraint(condition=models.Q(('cut_from', None), models.Q(('cut_reason', ''), _negated=True), _connector='OR'), name='a_cut_has_a_reason'),
        ),
        migrations.AddConstraint(
            model_name='challenge',
            constraint=models.CheckConstraint(condition=models.Q(('ground', 'call_data'), ('request__isnull', False), _connector='OR'), name='challenge_about_a_request_names_it'),
        ),
        migrations.AddConstraint(
            model_name='challenge',
            constraint=models.CheckConstraint(condition=models.Q(('status', 'open'), models.Q(('ruling', ''), _negated=True), _connector='OR'), name='a_ruling_has_reasons'),
        ),
        migrations.AddConstraint(
            model_name='auction',
            constraint=models.UniqueConstraint(fields=('term', 'first_month'), name='one_auction_per_term_and_month'),
        ),
        migrations.AddConstraint(
            model_name='auction',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('call', None), ('closes_on', None)), models.Q(('call__isnull', False), ('closes_on__isnull', False)), _connector='OR'), name='a_call_sets_the_close'),
        ),
        migrations.AddConstraint(
            model_name='auction',
            constraint=models.CheckConstraint(condition=models.Q(('awarded_at', None), ('published_run__isnull', False), _connector='OR'), name='an_award_needs_a_published_run'),
        ),
        migrations.AddConstraint(
            model_name='tightening',
            constraint=models.CheckConstraint(condition=models.Q(('reason', ''), _negated=True), name='a_tightening_has_a_reason'),
        ),
    ]
